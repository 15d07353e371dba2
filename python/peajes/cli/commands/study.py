"""peajes study."""

import argparse

from peajes.cli.console import show
from peajes.cli.options import (
    Subcommands,
    add_command,
    add_export,
    add_input,
    add_output,
    add_workers,
    calling,
)
from peajes.studies import STUDIES, summary_name


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "study", "hace un estudio regulatorio y escribe sus hojas")
    command.add_argument(
        "study",
        metavar="ESTUDIO",
        type=str.lower,
        choices=tuple(STUDIES),
        help="; ".join(f"{name}: {summary}" for name, summary in STUDIES.items()),
    )
    add_input(command)
    add_output(command)
    add_workers(command)
    add_export(command)
    command.set_defaults(action=_study)


def _study(options: argparse.Namespace) -> None:
    from peajes.api.calculating import study

    report = calling(study, options, options.study, options.workbook, options.output, export=options.export)
    show(report.notices, routine=False)
    print(f"Resultados escritos en {report.path}; empiece por la hoja {summary_name(options.study)}.")
