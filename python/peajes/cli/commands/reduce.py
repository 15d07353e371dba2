"""peajes reduce."""

import argparse
from pathlib import Path

from peajes.cli.console import show
from peajes.cli.options import Subcommands, add_command, add_input
from peajes.files import require_new
from peajes.notices import Notices


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "reduce", "reduce las horas medidas a escenarios típicos, en un libro nuevo"
    )
    add_input(command)
    command.add_argument("-o", "--output", metavar="SALIDA", type=Path, required=True, help="el libro nuevo")
    command.set_defaults(action=_reduce)


def _reduce(options: argparse.Namespace) -> None:
    from peajes.formulas.stored import FormulaWorkbook
    from peajes.reduction import typical_scenarios
    from peajes.template.writer import write_workbook

    require_new(options.output)
    notices = Notices()
    content = typical_scenarios(FormulaWorkbook(options.workbook, notices), notices, dict(options.parameters))
    write_workbook(options.output, content)
    show(notices)
    print(f"Libro creado: {options.output}")
