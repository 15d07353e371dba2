"""Writing one agent's statement, or a folder with everyone's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from peajes.engine.workers import Workers
from peajes.model.notices import InputError, Notices, Place
from peajes.model.text import fold, listing, plain, quoted, suggestion
from peajes.reports.statement.backing import Backing
from peajes.reports.statement.page import STATEMENT, statement_page
from peajes.reports.workbook_bills import WorkbookBills
from peajes.results.statement.bill import statements
from peajes.results.tables import Column, Format, Labels, Table
from peajes.workbook.layout.page import Sheet
from peajes.workbook.provenance.run_record import RunRecord
from peajes.workbook.storage.documents import is_earlier_document, require_replaceable, write_document
from peajes.workbook.storage.safe_io import file_error, make_folder, remove, together

INDEX = "Resp_Estados"
_LONGEST_STEM = 60
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(?= *(?:\.|$))", re.IGNORECASE)


class Written(NamedTuple):
    sheets: Sequence[Sheet]
    total: float


def destinations(agents: Sequence[str], agent: str | None, output: Path) -> dict[int, Path]:
    """Each statement's file, by agent. It fails before the calculation on what would fail after it."""
    if agent is not None:
        paths = {_find(agent, agents): output}
    elif output.suffix.lower() == ".xlsx" or output.is_file():
        raise file_error(
            output, "sin un agente se escribe un libro para cada uno. Indique una carpeta, o un agente."
        )
    else:
        paths = {index: output / name for index, name in enumerate(file_names(agents))}
    for path in paths.values() if agent is not None or output.exists() else ():
        require_replaceable(path, STATEMENT)
    return paths


def write_statements(
    billed: WorkbookBills, paths: dict[int, Path], folder: Path | None, every_scenario: bool, workers: Workers
) -> Table:
    (inputs, results, tolls), record = billed, RunRecord.of(billed.inputs)

    def documents() -> Iterator[Written]:
        agents = np.array(list(paths), dtype=np.intp)
        for statement in statements(results, tolls, agents, every_scenario, inputs.notices):
            backing = Backing(statement)
            record.sign(page := statement_page(statement, backing))
            yield Written([page, *backing.sheets()], statement.total)

    return write_all(results.billed_case.users.agents, paths, documents(), folder, workers, inputs.notices)


def write_all(
    agents: Sequence[str],
    paths: dict[int, Path],
    documents: Iterable[Written],
    folder: Path | None,
    workers: Workers,
    notices: Notices,
) -> Table:
    """Returns who got which file. `folder` is cleared of the statements of agents who are gone."""
    totals = []
    if folder:
        make_folder(folder)
    with together():
        for done, (path, document) in enumerate(zip(paths.values(), documents, strict=True)):
            workers.tell("Estados de cuenta", done, len(paths))
            write_document(path, document.sheets)
            totals.append(document.total)
        if folder:
            _remove_others(folder, list(paths.values()), notices)
    return Table(
        INDEX,
        "Estados de cuenta escritos",
        (
            Column("Agente", Labels.of_ids(agents, np.array(list(paths), dtype=np.intp))),
            Column("Cargo", np.array(totals), Format.MONEY),
            Column("Archivo", [str(path) for path in paths.values()]),
        ),
    )


def file_names(agents: Sequence[str]) -> list[str]:
    """Names that Windows and Mac accept, and tell apart."""
    names, taken = [], set()
    for agent in agents:
        letters = "".join(letter if letter.isprintable() else "_" for letter in agent)
        stem = re.sub(r'[<>:"/\\|?*]|^~', "_", letters)[:_LONGEST_STEM].strip(" .") or "_"
        stem = f"_{stem}" if _RESERVED.match(stem) else stem
        name, copy = stem, 1
        while fold(name) in taken:
            copy += 1
            name = f"{stem} ({copy})"
        taken.add(fold(name))
        names.append(f"{name}.xlsx")
    return names


def _find(typed: str, agents: Sequence[str]) -> int:
    if plain(typed) in agents:
        return agents.index(plain(typed))
    alike = [index for index, agent in enumerate(agents) if fold(agent) == fold(typed)]
    if len(alike) == 1:
        return alike[0]
    hint = suggestion(typed, agents) or f" Los agentes son {listing(agents)}."
    raise InputError.at(Place(), f"no hay ningún agente {quoted(typed)}.{hint}")


def _remove_others(folder: Path, written: Sequence[Path], notices: Notices) -> None:
    replaced = {(status.st_dev, status.st_ino) for status in map(Path.stat, filter(Path.exists, written))}
    names = {path.name for path in written}
    stale = [
        path
        for path in sorted(folder.glob("*.xlsx"))
        if path.name not in names and is_earlier_document(path, STATEMENT)
        # Where case and accents do not tell names apart, a file may keep its earlier spelling.
        if (path.stat().st_dev, path.stat().st_ino) not in replaced
    ]
    for path in stale:
        remove(path)
    if stale:
        notices.warn(
            Place(folder.name),
            "se han borrado los estados de una ejecución anterior: "
            f"{listing([path.name for path in stale])}.",
        )
