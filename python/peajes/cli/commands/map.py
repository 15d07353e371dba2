"""peajes map."""

import argparse
from pathlib import Path

from peajes.cli.console import progress_bar, show
from peajes.cli.options import Subcommands, add_command, add_input, add_workers, calculation_options


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "map", "dibuja la red, sus flujos y quién usa y paga cada tramo, en una página web"
    )
    add_input(command)
    command.add_argument(
        "-o", "--output", metavar="MAPA", type=Path, required=True, help="el archivo .html que se escribe"
    )
    add_workers(command)
    command.set_defaults(action=_map)


def _map(options: argparse.Namespace) -> None:
    from peajes.api.explaining import map_network

    with progress_bar() as progress:
        report = map_network(
            options.workbook, options.output, progress=progress, **calculation_options(options)
        )
    show(report.notices, routine=False)
    print(f"Mapa escrito en {options.output}. Ábralo con un navegador; no necesita conexión.")
