"""peajes reduce."""

import argparse

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command, add_input, add_new_file, add_workers, calling


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "reduce", "reduce las horas medidas a escenarios típicos, en un libro nuevo"
    )
    add_input(command)
    add_workers(command)
    add_new_file(command)
    command.set_defaults(action=_reduce)


def _reduce(options: argparse.Namespace) -> None:
    from peajes.api.workbooks import reduce

    show(calling(reduce, options, options.workbook, options.output).notices)
    print(f"Libro creado: {options.output}")
