"""The command line. Each module in `commands` adds its commands through `register`."""

import argparse
import io
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from importlib import import_module

from peajes import process
from peajes.cli import commands
from peajes.cli.console import show
from peajes.cli.interruption import Interrupted, interruptible
from peajes.cli.spanish import SpanishParser
from peajes.model.notices import InputError, WorkerError
from peajes.version import __version__

BAD_INPUT, FAILED, INTERRUPTED = 2, 3, 130


def parser() -> argparse.ArgumentParser:
    root = SpanishParser(
        prog="peajes", description="Calcula quién paga una red de transmisión, a partir de un libro de Excel."
    )
    root.add_argument(
        "--version", action="version", version=f"peajes {__version__}", help="muestra la versión"
    )
    subcommands = root.add_subparsers(title="órdenes", metavar="ORDEN", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(subcommands)
    return root


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # otherwise the caller is somebody else's program
        process.claim()
        process.collect_less()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe cannot encode every name
    options = parser().parse_args(arguments)
    try:
        with interruptible() if arguments is None else nullcontext():
            return int(options.action(options) or 0)
    except InputError as problem:
        show(problem.notices)
        return BAD_INPUT
    except WorkerError as problem:
        print(f"peajes: {problem}", file=sys.stderr)
        return FAILED
    except MemoryError:
        print(
            "peajes: no hay memoria suficiente. Pruebe con Detalle = ninguno o con --jobs 1.", file=sys.stderr
        )
        return FAILED
    except (Interrupted, KeyboardInterrupt) as interruption:
        with suppress(OSError):  # the terminal may be gone
            print("peajes: cálculo interrumpido.", file=sys.stderr)
        return interruption.status if isinstance(interruption, Interrupted) else INTERRUPTED
