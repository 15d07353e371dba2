"""peajes import."""

import argparse
from pathlib import Path

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command, add_new_file
from peajes.importers import write_import
from peajes.importers.options import DC_CONVENTIONS, KILOMETRES, Options
from peajes.model.notices import Level


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "import", "convierte el caso de otro programa en un libro nuevo")
    command.add_argument(
        "sources",
        metavar="ARCHIVO",
        type=Path,
        nargs="+",
        help="un caso de MATPOWER, PSS/E (RAW 29 a 36 o RAWX), ANAREDE (.pwf), el Programa Nodal (.DC), "
        "PyPSA, pandapower o InfraFair, o los datos de la herramienta de 2008; varios casos resueltos de una "
        "red son sus escenarios, y pueden darse con un patrón, como PAE*.raw",
    )
    add_new_file(command, name="LIBRO")
    command.add_argument(
        "--update",
        metavar="ANTERIOR",
        type=Path,
        help="un libro ya importado, que no se modifica: el nuevo conserva lo que se escribió en él, toma lo "
        "que cambia en los archivos y repite las opciones que no se indiquen",
    )
    command.add_argument(
        "--solved",
        action="store_true",
        help="toma los flujos y las pérdidas de la solución que trae el archivo, sin despachar",
    )
    command.add_argument(
        "--external",
        metavar="AREA",
        action="append",
        default=[],
        help="número o nombre de un área vecina, que solo paga por lo que intercambia; puede repetirse",
    )
    command.add_argument(
        "--length", choices=KILOMETRES, help="la unidad de las longitudes de un caso de PSS/E"
    )
    command.add_argument(
        "--dc",
        choices=DC_CONVENTIONS,
        help=f"cómo se obtiene X de cada rama de MATPOWER, PSS/E o ANAREDE; si se omite, {DC_CONVENTIONS[0]}",
    )
    command.set_defaults(action=_import)


def _import(options: argparse.Namespace) -> None:
    asked = Options(options.dc, options.solved, tuple(options.external), options.length)
    imported = write_import(options.sources, options.output, asked, options.update)
    show(notice for notice in imported.notices if notice.level is not Level.NOTE)
    print(f"Libro creado: {options.output}")
    if imported.changes:
        print(f"Respecto de {options.update}: {imported.changes}.")
    book = f'"{options.output}"' if " " in str(options.output) else options.output
    steps = ", ".join([*imported.steps, "revise la hoja Importacion"])
    command = f"study {imported.study.lower()}" if imported.study else "run"
    print(f"Siguiente paso: {steps} y ejecute «peajes {command} {book}».")
