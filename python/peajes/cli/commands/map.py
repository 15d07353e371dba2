"""peajes map."""

import argparse

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command, add_input, add_new_file, add_workers, calling


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "map", "dibuja la red, sus flujos y quién usa y paga cada tramo, en una página web"
    )
    add_input(command)
    add_new_file(command, "el archivo .html que se escribe", name="MAPA")
    add_workers(command)
    command.set_defaults(action=_map)


def _map(options: argparse.Namespace) -> None:
    from peajes.api.explaining import map_network

    report = calling(map_network, options, options.workbook, options.output)
    show(report.notices, routine=False)
    print(f"Mapa escrito en {options.output}. Ábralo con un navegador; no necesita conexión.")
