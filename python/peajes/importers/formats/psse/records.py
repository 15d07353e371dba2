"""The records of a PSS/E case, whether they come from RAW or from RAWX."""

from dataclasses import dataclass, field

from peajes.importers.parsing.record import TextRecord
from peajes.importers.parsing.text_file import written_number


@dataclass(frozen=True)
class Record(TextRecord):
    parts: list["Record"] = field(default_factory=list)  # the further lines of a long record
    advice = "Corríjalo, o compruebe la versión de la primera línea."

    def text(self, name: str, default: str = "") -> str:
        word = self.fields.get(name, "")
        return (word[1:-1] if word.startswith(("'", '"')) else word).strip() or default

    def has_number(self, name: str) -> bool:
        return written_number(self.fields.get(name, "")) is not None

    def is_on(self, name: str = "STAT") -> bool:
        return self.code(name, (0, 1), 1) == 1

    def label(self, prefix: str) -> str:
        """A device's name in the workbook, such as G101-1."""
        return f"{prefix}{self.bus('I')}-{self.text('ID', '1')}"


Sections = dict[str, list[Record]]


@dataclass(frozen=True)
class Raw:
    case: Record
    sections: Sections
    rates_switches_in_amperes: bool = False
