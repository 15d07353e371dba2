"""The Mac installer, run from its zip by this system's sh, and the choice of Python on every system."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from installer import install
from installer.bundle import mac_zip
from installer.install import Python, Stop, choose
from peajes.addin.bridge import xlwings_file
from tests.support.stand_in_wheel import stand_in_wheel

pytestmark = pytest.mark.skipif(os.name == "nt", reason="it needs sh")


@pytest.fixture
def double_click(tmp_path):
    tools = tmp_path / "bin"
    tools.mkdir()
    (tools / "python3").symlink_to(Path(sys.executable).resolve())
    (tools / "dirname").symlink_to(shutil.which("dirname"))

    def run(version, **options):
        folder = tmp_path / f"Descargas de José ({version})"
        with zipfile.ZipFile(mac_zip(stand_in_wheel(tmp_path, version, **options))) as archive:
            archive.extractall(folder)
            (folder / "Instalar.command").chmod(archive.getinfo("Instalar.command").external_attr >> 16)
        variables = {"HOME": str(tmp_path), "PATH": str(tools), "LANG": "C.UTF-8", "PIP_NO_INDEX": "1"}
        done = subprocess.run([folder / "Instalar.command"], env=variables, capture_output=True, text=True)
        return done.returncode, done.stdout

    return run


def test_it_installs_upgrades_and_survives_an_upgrade_that_fails(double_click, tmp_path):
    home = tmp_path / "Library/Application Support/peajes"

    def installed():
        assert [path.name for path in home.iterdir()] == ["entorno"]
        return subprocess.check_output([home / "entorno/bin/python", "-I", "-m", "peajes"], text=True)

    status, said = double_click("1.0")
    assert status == 0 and said.index("1.0: addin install") < said.index("1.0: addin doctor")
    status, said = double_click("2.0", failing="doctor", status=1)
    assert (status, installed()) == (1, "peajes 2.0:\n")
    status, said = double_click("3.0", failing="install")
    assert (status, installed()) == (1, "peajes 2.0:\n")
    assert "No se ha instalado nada" in said and "ciérrelo" in said


def test_without_python_it_says_where_to_get_it(double_click, tmp_path):
    (tmp_path / "bin/python3").unlink()
    if sys.platform == "darwin":
        pytest.skip("it would find this Mac's Python")
    status, said = double_click("1.0")
    assert status == 1 and "python.org" in said


def test_a_zip_gives_the_terms_and_the_notice_that_xlwings_pro_asks_for(tmp_path):
    with zipfile.ZipFile(mac_zip(stand_in_wheel(tmp_path, "1.0"))) as archive:
        notice = archive.read("Licencias.txt").decode()
    theirs = (xlwings_file("pro") / "__init__.py").read_text(encoding="utf-8")
    asked = re.findall(r"Required Notice: .*|https://\S+(?:noncommercial|LICENSE)\S+", theirs)
    assert len(asked) == 3 and all(line in notice for line in asked)


def python(minor, platform="win-amd64", home=Path("C:/Python"), **others):
    return Python(home / f"python3{minor}.exe", (3, minor), platform, home, **others)


def test_the_newest_python_with_wheels_is_chosen(tmp_path, monkeypatch):
    assert choose([python(11), python(15), python(13), python(10)]) == python(13)
    assert choose([python(10), python(15)]) == python(15)
    monkeypatch.setattr(install, "WHEELS", tmp_path)
    (tmp_path / "numpy-2.0.2-cp311-cp311-win_amd64.whl").touch()
    assert choose([python(11), python(13)]) == python(11)
    with pytest.raises(Stop, match=r"no trae los paquetes de la versión 3\.15"):
        choose([python(15)])


def test_each_unsuitable_python_is_named_with_its_reason(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    unsuitable = {
        "demasiado antigua": python(10),
        "64 bits": python(12, "win32"),
        "Intel o AMD": python(12, "win-arm64"),
        "Microsoft Store": python(12, home=Path("C:/Program Files/WindowsApps/Python")),
        "conda": python(12, home=tmp_path),
        "sin GIL": python(14, free_threaded=True),
    }
    with pytest.raises(Stop) as stop:
        choose(list(unsuitable.values()))
    _, *lines, remedy = str(stop.value).splitlines()
    assert all(reason in line for reason, line in zip(unsuitable, lines, strict=True))
    assert "python.org" in remedy
