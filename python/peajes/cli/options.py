"""Arguments that several commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from peajes.cli.console import progress_bar

# argparse has no public name for what add_subparsers returns.
Subcommands = Any
_Result = TypeVar("_Result")


def add_command(subcommands: Subcommands, name: str, summary: str) -> argparse.ArgumentParser:
    command: argparse.ArgumentParser = subcommands.add_parser(name, help=summary, description=summary)
    return command


def add_input(command: argparse.ArgumentParser) -> None:
    command.add_argument("workbook", metavar="LIBRO", type=Path, help="el libro con los datos")
    add_parameters(command, "--set", "parameters", "cambia un parámetro solo para esta ejecución")


def add_parameters(command: argparse.ArgumentParser, flag: str, name: str, help: str) -> None:
    command.add_argument(
        flag, metavar="NOMBRE=VALOR", dest=name, type=_assignment, action="append", default=[], help=help
    )


def add_output(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-o",
        "--output",
        metavar="SALIDA",
        type=Path,
        help="escribe en otro archivo y deja el libro como está",
    )


def add_export(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--export", metavar="CARPETA", type=Path, help="escribe además cada tabla completa en CSV"
    )


def add_ledger(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--ledger",
        metavar="ARCHIVO",
        type=Path,
        help="el archivo de liquidaciones, si no es el que está junto al libro",
    )


def add_new_file(
    command: argparse.ArgumentParser, help: str = "el libro nuevo", name: str = "SALIDA"
) -> None:
    command.add_argument("-o", "--output", metavar=name, type=Path, required=True, help=help)


def add_workers(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--jobs",
        metavar="N",
        type=_positive,
        help="procesos de cálculo; si se omite, varios solo cuando compensa",
    )
    command.add_argument("--scheduler", metavar="DIRECCIÓN", help="reparte el cálculo en un clúster de Dask")


def calling(
    function: Callable[..., _Result], options: argparse.Namespace, *given: Any, **more: Any
) -> _Result:
    """Call a function of the API with what `add_input` and `add_workers` parsed, under a progress bar."""
    shared = {"parameters": dict(options.parameters), "jobs": options.jobs, "scheduler": options.scheduler}
    with progress_bar() as progress:
        return function(*given, progress=progress, **shared, **more)


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"«{text}» debe tener la forma NOMBRE=VALOR")
    return name, value


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"«{text}» debe ser un entero mayor que 0")
    return int(text)
