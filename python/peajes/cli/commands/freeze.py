"""peajes freeze."""

import argparse
from pathlib import Path

from peajes.cli.console import progress_bar, show
from peajes.cli.options import Subcommands, add_command, add_new_file, add_workers


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "freeze", "escribe una copia para enviar, con valores en vez de fórmulas del complemento"
    )
    command.add_argument("workbook", metavar="LIBRO", type=Path, help="el libro, que queda como está")
    add_new_file(command, "la copia, con la misma extensión", "COPIA")
    add_workers(command)
    command.set_defaults(action=_freeze)


def _freeze(options: argparse.Namespace) -> None:
    from peajes.api.freezing import freeze

    with progress_bar() as progress:
        *notices, summary = freeze(
            options.workbook,
            options.output,
            jobs=options.jobs,
            scheduler=options.scheduler,
            progress=progress,
        ).notices
    show(notices)
    print(summary, f"Copia creada: {options.output}", sep="\n")
