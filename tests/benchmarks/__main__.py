"""Run the named benchmarks, or all, and print a Markdown table. Exits 1 if a target is missed."""

import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

import pytest

from tests.benchmarks.suite import BENCHMARKS
from tests.support.books import ROOT


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        return f"unknown: {', '.join(unknown)}; choose among {', '.join(BENCHMARKS)}"
    compileall.compile_dir(ROOT / "python", quiet=1)  # as an installed package is
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python "
        f"{platform.python_version()}\n"
    )
    print("| Work | Measured | Result | Target |\n|---|---|---|---|")
    missed = False
    for name in names or BENCHMARKS:
        try:
            with tempfile.TemporaryDirectory() as folder:
                for figure in BENCHMARKS[name](Path(folder)):
                    target = f"≤ {figure.most:g}" if figure.most else f"≥ {figure.least:g}"
                    result = f"{figure.value:.{0 if figure.value >= 100 else 2}f}{figure.unit}"
                    print(
                        f"| {figure.work} | {figure.measured} | {result} | "
                        f"{target}{'' if figure.met else ' **missed**'} |",
                        flush=True,
                    )
                    missed |= not figure.met
        except pytest.skip.Exception as reason:
            print(f"| {name} | skipped: {reason} | | |")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
