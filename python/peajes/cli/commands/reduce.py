"""peajes reduce."""

import argparse

from peajes.cli.console import progress_bar, show
from peajes.cli.options import Subcommands, add_command, add_input, add_new_file, add_workers
from peajes.model.notices import Notices
from peajes.workbook.storage.safe_io import require_new


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "reduce", "reduce las horas medidas a escenarios típicos, en un libro nuevo"
    )
    add_input(command)
    add_workers(command)
    add_new_file(command)
    command.set_defaults(action=_reduce)


def _reduce(options: argparse.Namespace) -> None:
    from peajes.engine.workers import Workers
    from peajes.reduction.typical import typical_scenarios
    from peajes.workbook.formulas.stored import FormulaWorkbook
    from peajes.workbook.reading.inputs import Inputs
    from peajes.workbook.template.writer import write_workbook

    require_new(options.output)
    with (
        Notices().locating() as notices,
        progress_bar() as progress,
        Workers(options.jobs, options.scheduler, progress) as workers,
    ):
        source = FormulaWorkbook(options.workbook, notices)
        content = typical_scenarios(Inputs(source, notices, dict(options.parameters)), workers)
    write_workbook(options.output, content)
    show(notices)
    print(f"Libro creado: {options.output}")
