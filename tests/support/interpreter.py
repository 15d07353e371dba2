"""A Python of its own folder that finds peajes without PYTHONPATH, as an installed one does."""

import os
import site
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.support.books import ROOT


def make_interpreter(folder, at_start="", with_peajes=True):
    """`at_start` is one line of Python, starting with `import`."""
    if os.name == "nt":
        pytest.skip("the stand-in interpreter is a symbolic link")
    base, python = Path(sys.executable).resolve(), folder / "bin" / "python"
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    packages.mkdir(parents=True)
    python.parent.mkdir()
    python.symlink_to(base)
    (folder / "pyvenv.cfg").write_text(f"home = {base.parent}\n", encoding="utf-8")
    paths = [ROOT / "python", ROOT, *site.getsitepackages()] if with_peajes else []
    (packages / "paths.pth").write_text("\n".join([*map(str, paths), at_start]), encoding="utf-8")
    return python
