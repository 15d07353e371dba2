"""peajes sheet."""

import argparse
from pathlib import Path

from peajes.cli.options import Subcommands, add_command


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "sheet", "muestra una hoja oculta, o añade una hoja opcional")
    command.add_argument("workbook", metavar="LIBRO", type=Path, help="el libro, que debe estar cerrado")
    command.add_argument(
        "sheets",
        metavar="HOJA",
        nargs="+",
        help="como Escenarios o Medidores; la hoja Ayuda las describe todas",
    )
    command.set_defaults(action=_sheet)


def _sheet(options: argparse.Namespace) -> None:
    from peajes.workbook.optional_sheets import bring_into_sight

    print(*bring_into_sight(options.workbook, options.sheets), sep="\n")
