"""What the user asks of an import."""

from dataclasses import dataclass

DC_CONVENTIONS = ("matpower", "powermodels")
KILOMETRES = {"km": 1.0, "mi": 1.609344}  # in each unit of length


@dataclass(frozen=True)
class Options:
    dc: str = DC_CONVENTIONS[0]
    solved: bool = False
    external: tuple[str, ...] = ()  # areas, by number or by name
    length: str | None = None

    def __post_init__(self) -> None:
        if self.dc not in DC_CONVENTIONS:
            raise ValueError(f"dc must be one of {DC_CONVENTIONS}, not {self.dc!r}")
        if self.length is not None and self.length not in tuple(KILOMETRES):
            raise ValueError(f"length must be one of {tuple(KILOMETRES)} or None, not {self.length!r}")
