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


def library(name: str, place: Place, extra: str = "") -> Any:
    """Raises InputError, with the extra to install, if the module is missing."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError.at(
            place,
            f"para importar esta red hace falta el paquete {name}. Instálelo con "
            f'«"{sys.executable}" -m pip install "peajes[{extra or name}]"».',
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
