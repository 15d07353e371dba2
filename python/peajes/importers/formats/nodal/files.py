"""The four files of a case, and the columns of their fields."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from peajes.importers.findings import Findings
from peajes.importers.formats.anarede.blocks import Record, fixed_record, is_data
from peajes.importers.formats.anarede.layout import BLOCKS, IDLE_BLOCKS, Block, Dialect, block
from peajes.importers.parsing.paths import readable
from peajes.importers.parsing.text_file import TextFile
from peajes.workbook.storage.safe_io import file_error

NETWORK, PLANTS, CIRCUITS, TARIFFS = ".DC", ".GER", ".tra", ".TCG"
COMPANIONS = {
    PLANTS: "las centrales",
    CIRCUITS: "los costes de los circuitos",
    TARIFFS: "las tarifas del ciclo anterior",
}


def _from_anarede(code: str, names: str, **more: tuple[int, ...]) -> Block:
    theirs = BLOCKS[code]
    return block(" ".join(theirs.key), **{name: theirs.fields[name] for name in names.split()}, **more)


# The network is an ANAREDE case that holds contracts where that one has loads and shunts.
NODAL = Dialect(
    {
        "DBAR": _from_anarede("DBAR", "Num O E T Nome", Mtp=(59, 63), Mtf=(69, 73), SS=(77, 78)),
        "DLIN": _from_anarede("DLIN", "De dDe O dPa Pa Nc E R X Phs"),
    },
    (*IDLE_BLOCKS, "DARE", "DGBT", "DGER", "DSHL", "DBSH", "DCER"),
    drops_blanks=True,
)


def is_companion(path: Path) -> bool:
    return path.suffix.lower() in map(str.lower, COMPANIONS)


def is_network(path: Path) -> bool:
    return path.suffix.lower() == NETWORK.lower()


def without_companions(paths: Sequence[Path]) -> list[Path]:
    """A pattern or a file dialog may give all the files of a case, for which its network stands."""
    cases = {(path.parent, path.stem.lower()) for path in paths if is_network(path)}
    return [path for path in paths if not (is_companion(path) and (path.parent, path.stem.lower()) in cases)]


def companion(network: Path, suffix: str, findings: Findings) -> TextFile | None:
    """The file beside the network. The cases come from Windows, so their names' capitals vary."""
    wanted = network.with_suffix(suffix)
    try:
        found = sorted(path for path in network.parent.iterdir() if path.name.lower() == wanted.name.lower())
    except OSError:
        found = [wanted]  # reading it says what is wrong
    if len(found) > 1:
        raise file_error(found[0], f"junto a él está «{readable(found[1].name)}». Deje solo uno de los dos.")
    return TextFile.read(found[0], findings) if found else None


def records(file: TextFile, layout: Block) -> Iterator[Record]:
    for number, text in enumerate(file.lines, 1):
        if is_data(text):
            yield fixed_record(file, (number, text.rstrip()), layout, NODAL.drops_blanks)


def line_of(record: Record) -> str:
    """«línea 12», for a list whose notice has only the place of its first item."""
    return record.place.sheet.rpartition(", ")[2]
