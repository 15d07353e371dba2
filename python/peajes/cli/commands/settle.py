"""peajes settle."""

import argparse
from pathlib import Path

from peajes.cli.console import show
from peajes.cli.options import (
    Subcommands,
    add_command,
    add_export,
    add_input,
    add_ledger,
    add_output,
    add_workers,
    calling,
)

_MOST_DOCUMENTS = 20


def register(subcommands: Subcommands) -> None:
    command = add_command(
        subcommands, "settle", "liquida un mes: emite sus facturas, o las notas que las corrigen"
    )
    add_input(command)
    command.add_argument(
        "meters",
        metavar="MEDIDAS",
        type=Path,
        nargs="*",
        help="archivos de lecturas o de precios; cada uno corrige a los anteriores",
    )
    command.add_argument(
        "--month",
        metavar="AAAA-MM",
        action="append",
        required=True,
        help="el mes que se liquida; puede repetirse",
    )
    command.add_argument(
        "--dry-run", action="store_true", help="muestra lo que se emitiría, sin emitir ni escribir nada"
    )
    add_ledger(command)
    add_output(command)
    add_workers(command)
    add_export(command)
    command.set_defaults(action=_settle)


def _settle(options: argparse.Namespace) -> None:
    from peajes.api.settling import settle
    from peajes.results.digest import documents_digest

    chosen = {name: getattr(options, name) for name in ("month", "dry_run", "ledger", "output", "export")}
    report = calling(settle, options, options.workbook, options.meters, **chosen)
    show(report.notices)
    print(
        *documents_digest(report.tables, options.dry_run, None if options.dry_run else _MOST_DOCUMENTS),
        sep="\n",
    )
    if report.path:
        print(f"Resultados escritos en {report.path}; empiece por la hoja Resp_Liquidacion.")
