"""Giving each word of a record its field, and refusing a record whose words have slipped out of place.

Fields go by position and a record may stop early, so only what the words look like can show one more or
one fewer. A word that its field cannot hold is a misfit, and one that it seldom holds is an oddity.
"""

from collections import Counter
from collections.abc import Sequence

from peajes.importers.findings import Findings, Named
from peajes.importers.formats.psse.layout import FIELDS, TAILS, VERSIONS
from peajes.importers.formats.psse.records import Record
from peajes.importers.parsing.record import WHOLE
from peajes.importers.parsing.text_file import written_number
from peajes.model.notices import InputError, Place

_QUOTES = ("'", '"')
_OWNERS = {f"O{number}": f"F{number}" for number in range(1, 5)}
_TEXTS = {"ID", "CKT", "NAME", "VECGRP", "LOADTYPE", "DROOPNAME", "RSETNAM", "DESC", "MNAME", "METER"}
_CODES = {
    **dict.fromkeys(("STATUS", "BYPASS", "NSTAT", "SCALE", "INTRPT"), range(2)),
    **dict.fromkeys(("MET", "SCODE", "DCODE", "TCODE", "BCODE", "PCODE"), range(3)),
    **dict.fromkeys(("NMETR", "CW", "CZ", "CM", "STYPE"), range(4)),
    "STAT": range(5),
    "COD": range(-5, 6),
}
_WHOLES = {
    *("I", "J", "K", "IDE", "AREA", "ZONE", "OWNER", "IREG", "NREG", "BASLOD", "WMOD", "DGENF", "ZCOD"),
    *("CONT", "NODE", "NTP", "TAB", "ISW", "MDC", "TYPE", "MODE", "IBUS", "IB", "N", "CNVCOD", "CCCITMX"),
    *_OWNERS,
    *_CODES,
}
_LIMITS = (("NVHI", "NVLO"), ("EVHI", "EVLO"), ("QT", "QB"), ("PT", "PB"), ("RMA", "RMI"), ("VMA", "VMI"))
_VOLTAGES = {"VM", "NVHI", "NVLO", "EVHI", "EVLO"}
# From this many oddities on, a record of an allowed length is tried without one of its words.
_SUSPICIOUS = 2
# Version 36 added these texts in the middle of a record, and other programs write it without them.
_ADDED_TEXTS = {"induction": "NAME", "rating set": "DESC"}

Words = tuple[Sequence[str], Place]


def aligned(kind: str, version: int, names: Sequence[str], words: Sequence[str], place: Place) -> Record:
    """`names` are the fields up to the last one that is read. Raises InputError."""
    words = _without_last_blanks(words)
    if (added := _ADDED_TEXTS.get(kind)) in names and written_number(
        "".join(words[names.index(added) :][:1])
    ) is not None:
        names = [name for name in names if name != added]
    if kind not in TAILS[version]:
        return Record(dict(zip(names, words, strict=False)), place)
    layout = [*names, *TAILS[version][kind]]
    record = Record(dict(zip(layout, words, strict=False)), place)
    surplus = 0 if _is_of_a_later_version(kind, version, layout, words) else len(words) - len(layout)
    require_fit(record)
    if surplus > 0 or _oddities(record.fields) >= _SUSPICIOUS:
        doubts, dropped = _doubts(record.fields), max(surplus, 1)
        for at in range(1, min(len(names), len(words) - dropped)):
            other = [*words[:at], *words[at + dropped :]]
            fields = dict(zip(layout, other, strict=False))
            if (
                other[: len(names)] != words[: len(names)]
                and not _misfit(fields)
                and _doubts(fields) <= doubts
            ):
                raise InputError.at(
                    place,
                    f"a este registro le sobra algún campo para ser de la versión {version}, y no se sabe "
                    "cuál. Quítelo, o compruebe la versión de la primera línea.",
                )
    return record


def require_fit(record: Record) -> None:
    if misfit := _misfit(record.fields):
        raise record.refusal(*misfit)


def branch_records(names: Sequence[str], stated: Sequence[Words], findings: Findings) -> list[Record]:
    """The branches of version 36, whose writers put BYPASS after STAT or not, whatever their heading says."""
    short = [name for name in names if name != "BYPASS"]
    after = short.index("STAT") + 1
    layouts = short, [*short[:after], "BYPASS", *short[after:]]
    choices = [_fittest(layouts, words) for words, _ in stated]
    votes = Counter(choice for choice in choices if choice is not None)
    usual = votes[1] > votes[0]
    records = []
    for choice, (words, place) in zip(choices, stated, strict=True):
        if choice is None and not votes and len(_without_last_blanks(words)) > after:
            findings.warn_of(
                Named("-".join(words[:2]), place),
                "tramos en los que el campo que sigue a STAT puede ser MET o el puenteo, y se toma por MET",
                "Si están puenteados, escriba 0 en su X.",
            )
        records.append(aligned("branch", 36, layouts[usual if choice is None else choice], words, place))
    return records


def _fittest(layouts: Sequence[Sequence[str]], words: Sequence[str]) -> int | None:
    """The position of the one of two layouts that suits the words better, if either does."""
    readings = (dict(zip(layout, _without_last_blanks(words), strict=False)) for layout in layouts)
    first, second = ((bool(_misfit(fields)), _oddities(fields)) for fields in readings)
    return None if first == second else int(second < first)


def _without_last_blanks(words: Sequence[str]) -> list[str]:
    kept = list(words)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _is_of_a_later_version(kind: str, version: int, layout: list[str], words: list[str]) -> bool:
    """Whether the record is as long as one of a version that only adds fields at the end."""
    later = ([*FIELDS[each][kind], *TAILS[each][kind]] for each in VERSIONS if each > version)
    return len(words) > len(layout) and any(
        len(names) == len(words)
        and names[: len(layout)] == layout
        and not _oddities(dict(zip(names, words, strict=True)))
        for names in later
    )


def _misfit(fields: dict[str, str]) -> tuple[str, str] | None:
    """The first field that cannot hold its word, and what it should hold."""
    for name, word in fields.items():
        if name in _TEXTS:
            if name == "METER" and written_number(word):
                return name, "I o R"
        elif word.startswith(_QUOTES):
            if "NMETR" in fields and name in _OWNERS:  # a transformer's vector group, written early
                return None
            if word[1:-1].strip():
                return name, "un número"
        elif name in _WHOLES and (value := written_number(word)) is not None:
            if name in _CODES and value not in _CODES[name]:
                return name, f"un código de {_CODES[name][0]} a {_CODES[name][-1]}"
            # Some writers give decimals to every number but a status and a bus's zone.
            if not value.is_integer() or ("." in word and name == ("ZONE" if "IDE" in fields else "STAT")):
                return name, "un número entero"
    return None


def _oddities(fields: dict[str, str]) -> int:
    last = next(reversed(fields), "")
    # An owner comes with its fraction, and only a sole owner can well do without it.
    found = (last in _OWNERS) + (last in _OWNERS and last != "O1") + (fields.get("MET") == "0")
    found += 2 * (last in _TEXTS - {"ID", "CKT"} and written_number(fields[last]) is not None)
    return found + sum(
        name in _WHOLES and "." in word and not word.startswith(_QUOTES) for name, word in fields.items()
    )


def _doubts(fields: dict[str, str]) -> int:
    """Oddities, and the weaker signs that can only tell between two readings of one record."""
    numbers = {name: value for name, word in fields.items() if (value := written_number(word)) is not None}
    is_real = numbers.keys() - _WHOLES - _TEXTS
    return (
        _oddities(fields)
        + sum(bool(WHOLE.fullmatch(fields[name])) for name in is_real)
        + len(numbers.keys() & _TEXTS)
        + sum(numbers.get(most, 0) < numbers[least] for most, least in _LIMITS if least in numbers)
        + sum(not 0 <= numbers[name] < 2 for name in numbers.keys() & _VOLTAGES)
    )
