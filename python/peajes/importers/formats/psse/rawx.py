"""A RAWX file as the records that its RAW file would give."""

import re
from collections import defaultdict

from peajes.importers.findings import Findings
from peajes.importers.formats.psse.alignment import require_fit
from peajes.importers.formats.psse.json_tables import JsonTable, network_tables
from peajes.importers.formats.psse.layout import SECTIONS
from peajes.importers.formats.psse.records import Raw, Record, Sections
from peajes.importers.parsing.text_file import TextFile, written_number
from peajes.model.notices import InputError, Place

_SECTIONS = {
    "bus": "bus",
    "load": "load",
    "fixshunt": "fixed shunt",
    "voltagedroop": "droop",
    "generator": "generator",
    "swdratset": "rating set",
    "acline": "branch",
    "sysswd": "switch",
    "transformer": "transformer",
    "area": "area",
    "twotermdc": "two-terminal",
    "vscdc": "vsc",
    "impcor": "correction",
    "ntermdc": "multi-terminal",
    "msline": "multi-section",
    "zone": "zone",
    "iatrans": "transfer",
    "owner": "owner",
    "facts": "facts",
    "swshunt": "switched shunt",
    "gne": "gne",
    "indmach": "induction",
    "loadtype": "load type",
    "interface": "interface",
    "sub": "substation",
}
# Tables that are read as parts of another, or that hold nothing that a workbook needs.
_OTHERS = (
    *("caseid", "ntermdcconv", "ntermdcbus", "ntermdclink", "subswd", "subnode", "subterm"),
    *("general", "gauss", "newton", "adjust", "tysl", "solver", "rating", "itfelmt"),
)
# RAW's names of the fields. The rest differ only in case.
_NAMES = {
    **dict.fromkeys(("ibus", "iarea", "iowner", "itable"), "I"),
    **dict.fromkeys(("loadid", "shntid", "machid", "imid"), "ID"),
    **dict.fromkeys(("arname", "owname"), "NAME"),
    **{"jbus": "J", "kbus": "K", "rpu": "R", "xpu": "X", "bpu": "B", "bp": "BYPASS", "dgenm": "DGENF"},
    **{"refact": "RE", "imfact": "IM"},
}
_CHECKED_IF_SHORT = ("bus", "load", "fixshunt", "generator", "acline", "sysswd", "indmach")
_WINDING_FIELDS = ("WINDV", "NOMV", "ANG", "TAB")
_CONVERTER_FIELDS = ("IBUS", "TYPE", "DCSET", "ALOSS", "BLOSS", "MINLOSS", "SMAX")


def is_rawx(file: TextFile) -> bool:
    return next((text.lstrip() for text in file.lines if text.strip()), "").startswith("{")


def read_rawx(file: TextFile, findings: Findings) -> Raw:
    tables = network_tables(file)
    records: dict[str, list[Record]] = defaultdict(list)
    for name, table in tables.items():
        if name in _SECTIONS or name in ("caseid", "ntermdcconv", "subswd", "swdratnam"):
            records[name] = _records(table)
        elif table.rows and name not in _OTHERS:
            findings.warn_of(table, "tablas del archivo que no se importan")
    if not records["bus"]:
        raise InputError.at(Place(file.name), "falta la tabla «bus» de «network». Exporte el caso entero.")
    if not records["caseid"]:
        records["caseid"] = [Record({}, Place(file.name))]
        findings.warn(Place(file.name), "falta la tabla «caseid», así que se toma SBASE = 100. Compruébelo.")
    sections: Sections = {name: [] for name in SECTIONS}
    sections |= {section: records[name] for name, section in _SECTIONS.items()}
    _add_parts(sections)
    _attach(records["ntermdcconv"], sections["multi-terminal"], "NAME")
    _attach(records["subswd"], sections["substation"], "ISUB")
    for link in sections["multi-terminal"]:
        if link.whole("NCONV", len(link.parts)) != len(link.parts):
            raise link.refusal("NCONV", f"{len(link.parts)}, como sus filas en «ntermdcconv»")
    sections["correction"] = _correction_tables(sections["correction"])
    in_amperes = any(rating.text("RTYP") == "1" for rating in records["swdratnam"][:1])
    return Raw(records["caseid"][0], sections, in_amperes)


def _records(table: JsonTable) -> list[Record]:
    names = [_NAMES.get(name) or name.upper().replace("_", "-") for name in table.fields]
    if table.name in ("load", "fixshunt"):
        names = ["STATUS" if name == "STAT" else name for name in names]
    if len(set(names)) < len(names):
        raise InputError.at(table.place, f"«{table.name}» repite un campo en «fields». Deje uno solo.")
    records = []
    for words, place in table.rows:
        if len(words) > len(names):
            raise InputError.at(
                place,
                f"esta fila tiene {len(words)} valores, y «{table.name}» solo declara {len(names)} campos. "
                "Exporte el caso de nuevo.",
            )
        fields = {name: re.sub(r"\.0*$", "", word) for name, word in zip(names, words, strict=False)}
        # PSS/E 35.4 writes the status 1 of a fixed shunt as 0.1E-06.
        if table.name == "fixshunt" and written_number(fields.get("STATUS", "")) == 1e-7:
            fields["STATUS"] = "1"
        records.append(Record(fields, place))
        if len(words) < len(names) and table.name in _CHECKED_IF_SHORT:
            require_fit(records[-1])
    return records


def _add_parts(sections: Sections) -> None:
    """One row holds what RAW spreads over several lines."""

    def part(record: Record, names: dict[str, str]) -> Record:
        return Record({name: record.fields.get(stated, "") for name, stated in names.items()}, record.place)

    for record in sections["transformer"]:
        record.parts.append(Record(record.fields, record.place))
        for number in (1, 2, 3) if record.whole("K", 0) else (1, 2):
            names = {name: f"{name}{number}" for name in _WINDING_FIELDS}
            record.parts.append(part(record, names | {"RATE1": f"WDG{number}RATE1"}))
    for record in sections["two-terminal"]:
        record.parts.extend(part(record, {"IBUS": name}) for name in ("IPR", "IPI"))
    for record in sections["vsc"]:
        record.parts.extend(
            part(record, {name: f"{name}{end}" for name in _CONVERTER_FIELDS}) for end in "12"
        )


def _attach(parts: list[Record], records: list[Record], key: str) -> None:
    by_key = {record.text(key): record for record in records}
    for part in parts:
        if part.text(key) not in by_key:
            raise part.refusal(key, "el de una fila de su tabla principal")
        by_key[part.text(key)].parts.append(part)


def _correction_tables(points: list[Record]) -> list[Record]:
    tables: dict[int, Record] = {}
    for point in points:
        table = tables.setdefault(point.whole("I"), Record({"I": point.fields["I"]}, point.place))
        table.parts.append(Record(point.fields | {"T": point.fields.get("TAP", "")}, point.place))
    return list(tables.values())
