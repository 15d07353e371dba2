"""Synthetic examples. Each public module here is one, named as users ask for it, with a `content()`."""

import pkgutil
from importlib import import_module

from peajes.model.notices import InputError, Place
from peajes.model.text import fold
from peajes.workbook.template.content import Content

DEFAULT_EXAMPLE = "triangulo"


def example_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]


def example_content(name: str) -> Content:
    for known in example_names():
        if fold(known) == fold(name):
            content: Content = import_module(f"{__name__}.{known}").content()
            return content
    raise InputError.at(
        Place("--example"), f"no existe el ejemplo «{name}». Elija entre: {', '.join(example_names())}."
    )
