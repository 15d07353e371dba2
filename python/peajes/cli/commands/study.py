"""peajes study."""

import argparse
from pathlib import Path

from peajes.cli.console import progress_bar, show
from peajes.cli.options import Subcommands, add_command, add_input, add_output, add_workers
from peajes.notices import Notices
from peajes.studies import STUDIES, study_sheets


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
    command.add_argument("--export", metavar="CARPETA", type=Path, help="escribe además cada tabla en CSV")
    command.set_defaults(action=_study)


def _study(options: argparse.Namespace) -> None:
    from peajes.formulas.stored import FormulaWorkbook
    from peajes.report.export import export_table
    from peajes.report.layout import Table
    from peajes.workers import Workers

    notices = Notices()
    host = FormulaWorkbook(options.workbook, notices, options.output)
    host.require_writable()
    with progress_bar() as progress, Workers(options.jobs, options.scheduler, progress) as workers:
        sheets = study_sheets(options.study, host, notices, dict(options.parameters), workers)
    for sheet in sheets if options.export else ():
        if isinstance(sheet, Table) and sheet.columns:
            export_table(options.export, sheet.name, [sheet])
    host.replace_results(sheets)
    show(notices)
    print(f"Resultados escritos en {host.output}; empiece por la hoja {sheets[0].name}.")
