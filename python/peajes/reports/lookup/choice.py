"""The cell in which a user chooses a name, and the row that the name has in its list."""

from dataclasses import replace
from typing import NamedTuple

from peajes.reports.lookup.cells import FIRST_ROW, Found, Panel, Source
from peajes.results.tables import Format, Value
from peajes.workbook.layout.page import EDITABLE, PLAIN, Style

ALERT = Style(bold=True, color="C00000")
CHOICE_COLUMN = 1  # of a panel


class Choice(NamedTuple):
    name: Found  # as the results spell it
    row: Found  # in the list, or 0 if the name is unknown


def choose(panel: Panel, profiles: Source, header: str, typed: str, default: Value) -> Choice:
    """A drop-down of the names under `header`. It keeps what was `typed` in it, if that is still a name."""
    listed = [str(name) for name in profiles.values(header).tolist() if name is not None]
    loose = [name for name in listed if name.lower() == typed.strip().lower()]
    name = typed if typed in listed else loose[0] if len(loose) == 1 else str(default)

    panel.put(0, header, replace(PLAIN, bold=True))
    style = replace(EDITABLE, format=Format.TEXT, bold=True)
    cell = panel.put(CHOICE_COLUMN, name, style, len(panel.columns) - CHOICE_COLUMN).formula
    cells, texts = profiles.cells(header, len(listed)), profiles.texts(header, len(listed))
    panel.page.choices[panel.row, panel.columns[CHOICE_COLUMN]] = cells
    panel.row += 1

    position = FIRST_ROW + listed.index(name)
    exact = panel.work(Found(f'SUMPRODUCT(EXACT({texts},{cell}&"")*ROW({cells}))', position)).formula
    alike = f"EXACT(LOWER({texts}),LOWER(TRIM({cell})))"
    only_alike = f"IF(SUMPRODUCT(--{alike})=1,SUMPRODUCT({alike}*ROW({cells})),0)"
    row = panel.work(Found(f"IF({exact}>0,{exact},{only_alike})", position))
    noun = header.lower()
    panel.line(
        Found(
            f'IF({row.formula}>0,"",IF(TRIM({cell})="","Elija un {noun} de la lista.",'
            f'"No hay ningún {noun} con ese nombre. Elija uno de la lista."))',
            None,
        ),
        ALERT,
    )
    spelled = Found(f'IF({row.formula}=0,"",{profiles.at(header, row).formula}&"")', name)
    return Choice(panel.work(spelled), row)
