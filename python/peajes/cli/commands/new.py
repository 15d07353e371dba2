"""peajes new."""

import argparse
from pathlib import Path

from peajes.cli.options import Subcommands, add_command
from peajes.examples import DEFAULT_EXAMPLE, example_names


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "new", "crea un libro en blanco o un ejemplo")
    command.add_argument("workbook", metavar="LIBRO", type=Path, help="el archivo .xlsx que se crea")
    command.add_argument(
        "--example",
        metavar="NOMBRE",
        nargs="?",
        const=DEFAULT_EXAMPLE,
        help=f"uno de: {', '.join(example_names())}; sin nombre, {DEFAULT_EXAMPLE}",
    )
    command.set_defaults(action=_new)


def _new(options: argparse.Namespace) -> None:
    from peajes.api.workbooks import create_workbook

    companions = create_workbook(options.workbook, options.example)
    print(f"Libro creado: {options.workbook}", *(f"Medidas creadas: {path}" for path in companions), sep="\n")
