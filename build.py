"""Install, build, test and measure peajes, with nothing but Python 3.11 or later.

python build.py          the templates, the add-in and the wheel
python build.py demo     run an example
python build.py test     run the tests; further arguments go to pytest
python build.py lint     ruff and mypy
python build.py bench    the benchmarks; further arguments choose among them
"""

import hashlib
import os
import subprocess
import sys
import venv
from collections.abc import Callable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OUTPUT = ROOT / "build"


def call(*command: str | Path) -> None:
    if status := subprocess.call([str(part) for part in command], cwd=ROOT):
        sys.exit(status)


def environment(name: str, *requirements: str, basis: str = "") -> Path:
    """The interpreter of an environment with the requirements, reinstalled when `basis` changes."""
    folder = ROOT / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True, clear=True)
    digest = hashlib.sha256(repr((str(ROOT), requirements, basis)).encode()).hexdigest()[:16]
    stamp = folder / f"installed-{digest}"
    if not stamp.exists():
        print(f"Installing {' '.join(requirements)} into {name}", flush=True)
        call(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements)
        stamp.touch()
    return python


def project(extras: str = "") -> Path:
    declared = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    return environment(".venv", "--editable", f".[{extras}]" if extras else ".", basis=declared)


def everything(_: Sequence[str]) -> None:
    python = project()
    call(python, "-m", "peajes.template.regenerate", ROOT)
    (ROOT / "dist").mkdir(exist_ok=True)
    call(python, "-m", "peajes", "addin", "build", "-o", "dist/peajes.xlam")
    # Not `python -m build`: this file would shadow it.
    call(python, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", "dist", ".")


def demo(_: Sequence[str]) -> None:
    python, workbook = project(), OUTPUT / "isla.xlsx"
    OUTPUT.mkdir(exist_ok=True)
    workbook.unlink(missing_ok=True)
    call(python, "-m", "peajes", "new", workbook, "--example", "isla")
    call(python, "-m", "peajes", "run", workbook)


def test(arguments: Sequence[str]) -> None:
    call(
        project("test"),
        "-m",
        "pytest",
        *(arguments or ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile")),
    )


def lint(_: Sequence[str]) -> None:
    python = project("lint")
    call(python, "-m", "ruff", "check", ".")
    call(python, "-m", "ruff", "format", "--check", ".")
    call(python, "-m", "mypy")


def bench(arguments: Sequence[str]) -> None:
    call(project("test"), "-m", "tests.benchmarks", *arguments)


COMMANDS: dict[str, Callable[[Sequence[str]], None]] = {
    "all": everything,
    "demo": demo,
    "test": test,
    "lint": lint,
    "bench": bench,
}

if __name__ == "__main__":
    name, *rest = sys.argv[1:] or ["all"]
    if sys.version_info < (3, 11) or name not in COMMANDS:
        sys.exit(__doc__)
    COMMANDS[name](rest)
