"""How a call to one of the add-in's macros is made, and how it fails."""

from collections.abc import Callable
from typing import Any

# Runs one of the add-in's macros, by name and with these arguments.
RunMacro = Callable[..., Any]


class MacroError(Exception):
    """Excel refused what a macro asked of it. The message is for the user."""


class MissingMacro(Exception):
    """The installed add-in is older than this macro."""
