"""Calling the optional libraries whose networks are imported."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from peajes.model.notices import InputError, Place
from peajes.model.text import quoted

# As the extras of pyproject.toml have them. peajes is in no index, so a user cannot ask for those by name.
REQUIREMENTS = {"pypsa": "pypsa>=1.2,<2", "tables": "tables>=3.10", "pandapower": "pandapower>=3.5,<4"}


def library(name: str, place: Place) -> Any:
    """Raises InputError, with the command that installs it, if the module is missing."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError.at(
            place,
            f"para importar esta red hace falta el paquete {name}. Instálelo con "
            f'«"{sys.executable}" -m pip install "{REQUIREMENTS[name]}"».',
        ) from None


@contextmanager
def calling(name: str, place: Place, task: str) -> Iterator[None]:
    """Keep a library's chatter from the user, and turn its failures, of whatever type, into an InputError."""
    logger = logging.getLogger(name.lower())
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as failure:
        raise InputError.at(
            place, f"{name} no puede {task}, y responde {quoted(failure, 200)}. Corríjala en {name}."
        ) from failure
    finally:
        logger.setLevel(level)
