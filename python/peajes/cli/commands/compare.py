"""peajes compare."""

import argparse
from pathlib import Path

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command, add_new_file, add_parameters, add_workers, calling


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "compare", "compara los peajes de dos casos, en un libro nuevo")
    command.add_argument("a", metavar="A", type=Path, help="el libro de partida")
    command.add_argument("b", metavar="B", type=Path, help="el libro con el cambio; puede ser el mismo")
    add_new_file(command)
    add_parameters(command, "--set", "parameters", "cambia un parámetro en los dos casos")
    add_parameters(command, "--set-b", "parameters_b", "cambia un parámetro solo en B")
    add_workers(command)
    command.set_defaults(action=_compare)


def _compare(options: argparse.Namespace) -> None:
    from peajes.api.explaining import compare
    from peajes.results.digest import changes_digest

    report = calling(
        compare, options, options.a, options.b, options.output, parameters_b=dict(options.parameters_b)
    )
    show(report.notices, routine=False)
    print(*changes_digest(report.tables), f"Comparación escrita en {report.path}", sep="\n")
