"""peajes run, dispatch, trace, check and verify."""

import argparse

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
from peajes.model.notices import Level, errors_among

_DIFFERENT = 1
_STAGES = (
    ("run", "all", "calcula todo y escribe las hojas de resultados"),
    ("dispatch", "dispatch", "calcula solo el flujo de cargas"),
    ("trace", "trace", "calcula las participaciones, sin los peajes"),
)


def register(subcommands: Subcommands) -> None:
    for name, stage, summary in _STAGES:
        command = add_command(subcommands, name, summary)
        add_input(command)
        add_output(command)
        add_workers(command)
        add_export(command)
        command.set_defaults(action=_run, stage=stage)
    for name, action, summary in (
        ("check", _check, "valida el libro, sin escribir nada"),
        ("verify", _verify, "recalcula y termina con 1 si los resultados guardados difieren"),
    ):
        command = add_command(subcommands, name, summary)
        add_input(command)
        add_workers(command)
        if action is _verify:
            add_ledger(command)
        command.set_defaults(action=action)


def _run(options: argparse.Namespace) -> int:
    from peajes.api.calculating import run
    from peajes.results.digest import bills_digest

    report = calling(
        run, options, options.workbook, options.output, stage=options.stage, export=options.export
    )
    show(report.notices, routine=False)
    print(*bills_digest(report.tables), f"Resultados escritos en {report.path}", sep="\n")
    return 0


def _check(options: argparse.Namespace) -> int:
    from peajes.api.calculating import check

    notices = calling(check, options, options.workbook)
    show(notices)
    print(f"{options.workbook}: los datos son válidos.")
    return 0


def _verify(options: argparse.Namespace) -> int:
    from peajes.api.verifying import audit

    told = calling(audit, options, options.workbook, ledger=options.ledger)
    differences = errors_among(told)
    show(notice for notice in told if notice.level is not Level.ERROR)
    for difference in differences:
        print(difference)
    print(
        f"{options.workbook}: los resultados guardados {'no ' if differences else ''}coinciden "
        "con el cálculo."
    )
    return _DIFFERENT if differences else 0
