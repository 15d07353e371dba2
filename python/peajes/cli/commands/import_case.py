"""peajes import."""

import argparse
from pathlib import Path

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command
from peajes.importers import DC_CONVENTIONS, import_case


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "import", "convierte el caso de otro programa en un libro nuevo")
    command.add_argument(
        "source",
        metavar="ARCHIVO",
        type=Path,
        help="un caso de MATPOWER, PSS/E (RAW 33 a 35) o InfraFair, o los datos de la herramienta de 2008",
    )
    command.add_argument("-o", "--output", metavar="LIBRO", type=Path, required=True, help="el libro nuevo")
    command.add_argument(
        "--dc",
        choices=DC_CONVENTIONS,
        default=DC_CONVENTIONS[0],
        help="cómo se obtiene X de cada rama de MATPOWER o PSS/E; si se omite, %(default)s",
    )
    command.set_defaults(action=_import)


def _import(options: argparse.Namespace) -> None:
    show(import_case(options.source, options.output, dc=options.dc))
    print(f"Libro creado: {options.output}")
