"""What the user asks of an import."""

from dataclasses import dataclass
from typing import Self

DC_CONVENTIONS = ("matpower", "powermodels")
KILOMETRES = {"km": 1.0, "mi": 1.609344}  # in each unit of length


@dataclass(frozen=True)
class Options:
    dc: str | None = None
    solved: bool = False
    external: tuple[str, ...] = ()  # areas, by number or by name
    length: str | None = None

    def __post_init__(self) -> None:
        if self.dc is not None and self.dc not in DC_CONVENTIONS:
            raise ValueError(f"dc must be one of {DC_CONVENTIONS}, not {self.dc!r}")
        if self.length is not None and self.length not in tuple(KILOMETRES):
            raise ValueError(f"length must be one of {tuple(KILOMETRES)} or None, not {self.length!r}")

    @property
    def convention(self) -> str:
        return self.dc or DC_CONVENTIONS[0]

    def over(self, earlier: Self) -> Self:
        """These options, with those of an earlier import wherever none is given."""
        return type(self)(
            self.dc or earlier.dc,
            self.solved or earlier.solved,
            self.external or earlier.external,
            self.length or earlier.length,
        )
