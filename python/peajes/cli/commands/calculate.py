"""peajes run, dispatch, trace, check and verify."""

import argparse
from pathlib import Path

import peajes
from peajes.cli.console import progress_bar, show
from peajes.cli.options import (
    Subcommands,
    add_command,
    add_input,
    add_output,
    add_workers,
    calculation_options,
)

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
        command.add_argument(
            "--export", metavar="CARPETA", type=Path, help="escribe además cada tabla completa en CSV"
        )
        command.set_defaults(action=_run, stage=stage)
    for name, action, summary in (
        ("check", _check, "valida el libro, sin escribir nada"),
        ("verify", _verify, "recalcula y termina con 1 si los resultados guardados difieren"),
    ):
        command = add_command(subcommands, name, summary)
        add_input(command)
        add_workers(command)
        command.set_defaults(action=action)


def _run(options: argparse.Namespace) -> int:
    with progress_bar() as progress:
        report = peajes.run(
            options.workbook,
            options.output,
            stage=options.stage,
            export=options.export,
            progress=progress,
            **calculation_options(options),
        )
    show(report.notices)
    print(f"Resultados escritos en {report.path}")
    return 0


def _check(options: argparse.Namespace) -> int:
    with progress_bar() as progress:
        notices = peajes.check(options.workbook, progress=progress, **calculation_options(options))
    show(notices)
    print(f"{options.workbook}: los datos son válidos.")
    return 0


def _verify(options: argparse.Namespace) -> int:
    with progress_bar() as progress:
        differences = peajes.verify(options.workbook, progress=progress, **calculation_options(options))
    for difference in differences:
        print(difference)
    print(
        f"{options.workbook}: los resultados guardados {'no ' if differences else ''}coinciden "
        "con el cálculo."
    )
    return _DIFFERENT if differences else 0
