"""A record of a text file, whose named fields are parsed when they are asked for."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import ClassVar

from peajes.importers.parsing.text_file import written_number
from peajes.model.notices import InputError, Place
from peajes.model.text import quoted

WHOLE = re.compile(r"[-+]?[0-9]{1,9}")


@dataclass(frozen=True)
class TextRecord:
    """A blank or missing field takes `default`, and is an error where there is none."""

    fields: dict[str, str]
    place: Place
    advice: ClassVar[str] = "Corríjalo."

    def number(self, name: str, default: float | None = None) -> float:
        word = self.fields.get(name)
        value = written_number(word) if word else default
        if value is None:
            raise self.refusal(name, "un número")
        return value

    def whole(self, name: str, default: int | None = None) -> int:
        word = self.fields.get(name)
        value = (int(word) if WHOLE.fullmatch(word) else None) if word else default
        if value is None:
            raise self.refusal(name, "un número entero")
        return value

    def code(self, name: str, allowed: Collection[int], default: int) -> int:
        if (value := self.whole(name, default)) not in allowed:
            raise self.refusal(name, f"un código de {min(allowed)} a {max(allowed)}")
        return value

    def bus(self, name: str) -> str:
        """A minus sign only marks the metered end."""
        return str(abs(self.whole(name)))

    def refusal(self, name: str, expected: str) -> InputError:
        word = self.fields.get(name)
        found = f"vale {quoted(word)}" if word else "falta"
        return InputError.at(self.place, f"{name} {found}, y debe ser {expected}. {self.advice}")
