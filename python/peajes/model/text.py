"""Matching the names that users type, and wording figures and lists in Spanish."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

MONTH_NAMES = (
    *("Enero", "Febrero", "Marzo", "Abril", "Mayo", "Junio"),
    *("Julio", "Agosto", "Septiembre", "Octubre", "Noviembre", "Diciembre"),
)
MONTHS = ("Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Sep", "Oct", "Nov", "Dic")

NONE_WORDS = ("ninguno", "ninguna", "none", "-")  # an empty list of options


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """The form in which names are compared: no case, accents, spaces or underscores."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.sub(r"[\s_\u0300-\u036f\u200b\ufeff]", "", letters)


def plain(text: str) -> str:
    """Text as it looks: composed accents, single ordinary spaces and no invisible marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub(r"[\u00ad\u200b\u200e\u200f\u2060\ufeff]", "", text))
    return " ".join(text.split())


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def quoted(typed: object, most: int = 60) -> str:
    """«What the user typed», on one line and cut short if long."""
    text = f"{typed:.15g}" if isinstance(typed, float) else " ".join(str(typed).split())
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in text[: most + 1])
    return f"«{text[:most]}…»" if len(text) > most else f"«{text}»"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence offering the known name nearest to `name`, or nothing."""
    by_fold = {fold(candidate): candidate for candidate in known}
    nearest = [key for key in by_fold if key.lstrip("0") == fold(name).lstrip("0")]  # 007 for 7
    nearest = nearest or difflib.get_close_matches(fold(name)[:100], by_fold, n=1, cutoff=0.6)
    return f" ¿Quiso decir «{by_fold[nearest[0]]}»?" if nearest else ""


def figure(value: float, decimals: int = 3) -> str:
    """A number for a message. Thousands take a space, since the region's commas and points disagree."""
    written = f"{value:,.{decimals}f}"
    if "." in written:
        written = written.rstrip("0").rstrip(".")
    return written.replace(",", "\u00a0")


def amount(money: float, decimals: int = 2) -> str:
    """Money for a message, with its cents."""
    return f"{round(money, decimals) + 0.0:,.{decimals}f}".replace(",", "\u00a0")


def percent(share: float) -> str:
    return f"{figure(100 * share, 2)} %"


def listing(names: Sequence[str], most: int = 12) -> str:
    """«a, b y c», counting the rest when there are more than `most`."""
    if len(names) > most:
        return f"{', '.join(names[:most])} y {len(names) - most} más"
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} y {names[-1]}"


def named(singular: str, plural: str, names: Sequence[str], most: int = 12) -> str:
    """«el nudo 4» or «los nudos 4 y 5»."""
    return f"{singular if len(names) == 1 else plural} {listing(names, most)}"


def typed_identifier(identifier: str) -> str | int:
    """Whole-number identifiers go back to the sheet as numbers, so that users' lookups find them."""
    return int(identifier) if re.fullmatch(r"0|[1-9][0-9]{0,14}", identifier) else identifier


class Spellings:
    """Headers are often in capitals, so case is forgiven where it does not tell names apart."""

    def __init__(self, names: Collection[str] = ()) -> None:
        spellings = Counter(name.casefold() for name in names)
        self._names = set(names)
        self._by_case = {name.casefold(): name for name in names if spellings[name.casefold()] == 1}

    def spelled(self, name: str) -> str:
        return self._by_case.get(name.casefold(), name)

    def has(self, name: str) -> bool:
        return self.spelled(name) in self._names
