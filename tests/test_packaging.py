"""Installed outside the checkout, the package has all that it needs."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import version
from pathlib import Path

import pytest
from pytest import approx

from tests.support.books import ROOT, read_records


def call(*line, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(list(map(str, line)), cwd=cwd, env=environment, check=True)


@pytest.mark.parametrize("name", ["pyomo", "xlwings"])
def test_of_a_library_whose_internals_we_use_only_the_tested_release_is_installed(name):
    """The installers give pip our wheel, so this binds them too."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    assert f"{name}=={version(name)}" in declared


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_new_and_run_once_installed(tmp_path, origin):
    if origin == "git":
        if not (shutil.which("git") and (ROOT / ".git").exists()):
            pytest.skip("needs a git checkout")
        requirement = f"git+{ROOT.as_uri()}"
    else:
        call(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, cwd=tmp_path)
        (requirement,) = tmp_path.glob("peajes-*.whl")
    home = tmp_path / "entorno"
    venv.create(home)
    scripts, packages = (
        Path(sysconfig.get_path(name, "venv", {"base": home})) for name in ("scripts", "purelib")
    )
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        home,
        "install",
        "--quiet",
        "--no-deps",
        requirement,
        cwd=tmp_path,
    )
    # The dependencies are borrowed. A plain path does not run the .pth files that point at the checkout.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()), encoding="utf-8")

    call(
        scripts / "python",
        "-c",
        f"import peajes; assert peajes.__file__.startswith({str(packages)!r})",
        cwd=tmp_path,
    )
    call(scripts / "peajes", "new", "x.xlsx", "--example", cwd=tmp_path)
    call(scripts / "peajes", "run", "x.xlsx", cwd=tmp_path)
    assert read_records(tmp_path / "x.xlsx", "Resp_Peajes")[0]["Cargo"] == approx(17_125_714.29, abs=0.005)
