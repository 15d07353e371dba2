"""peajes explain."""

import argparse

from peajes.cli.console import show
from peajes.cli.options import (
    Subcommands,
    add_command,
    add_input,
    add_ledger,
    add_new_file,
    add_workers,
    calling,
)
from peajes.model.text import amount


def register(subcommands: Subcommands) -> None:
    command = add_command(subcommands, "explain", "escribe el estado de cuenta de un agente, o los de todos")
    add_input(command)
    command.add_argument(
        "agent", metavar="AGENTE", nargs="?", help="como figura en Resp_Peajes; si se omite, todos"
    )
    add_new_file(command, "el libro .xlsx del agente, o la carpeta para los de todos")
    command.add_argument("--month", metavar="AAAA-MM", help="explica lo facturado en un mes ya liquidado")
    add_ledger(command)
    add_workers(command)
    command.set_defaults(action=_explain)


def _explain(options: argparse.Namespace) -> None:
    from peajes.api.explaining import explain

    report = calling(
        explain,
        options,
        options.workbook,
        options.output,
        options.agent,
        month=options.month,
        ledger=options.ledger,
    )
    show(report.notices, routine=False)
    (written,) = report.tables.values()
    if options.agent is None:
        print(f"Estados de cuenta escritos en {report.path}: {len(written)}.")
    else:
        agent, charge, path = next(written.rows())
        print(f"{agent} paga {amount(float(charge or 0))}. Estado de cuenta escrito en {path}")
