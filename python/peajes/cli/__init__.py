"""The command line. Each module in `commands` adds its commands through `register`."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from peajes.cli import commands
from peajes.cli.console import show
from peajes.notices import InputError, WorkerError
from peajes.version import __version__

BAD_INPUT, FAILED, INTERRUPTED = 2, 3, 130


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="peajes", description="Calcula quién paga una red de transmisión, a partir de un libro de Excel."
    )
    root.add_argument("--version", action="version", version=f"peajes {__version__}")
    subcommands = root.add_subparsers(title="órdenes", metavar="ORDEN", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(subcommands)
    return root


def main(arguments: Sequence[str] | None = None) -> int:
    # The matrices here are small or sparse: BLAS threads only spin, and fight with the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe cannot encode every name
    options = parser().parse_args(arguments)
    try:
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
    except KeyboardInterrupt:
        print("peajes: cálculo interrumpido.", file=sys.stderr)
        return INTERRUPTED
