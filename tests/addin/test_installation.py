"""install, uninstall and doctor, on the folders of Windows and of a Mac laid out in a temporary one."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from python_calamine import CalamineWorkbook

from peajes.addin import installation
from peajes.addin.bridge import xlwings_file, xlwings_version
from peajes.addin.build import addin_bytes
from peajes.cli import main
from tests.support.interpreter import make_interpreter

ADDIN = {
    "win32": "AppData/Roaming/Microsoft/Excel/XLSTART/peajes.xlam",
    "darwin": "Library/Group Containers/UBF8T346G9.Office/User "
    "Content.localized/Startup.localized/Excel/peajes.xlam",
}
SCRIPT = "Library/Application Scripts/com.microsoft.Excel/peajes.applescript"
LIBRARY = f"xlwings64-{xlwings_version()}.dll"


@pytest.fixture
def machine(tmp_path, monkeypatch, capsys):
    home = tmp_path / "José Ñúñez & O'Brien"
    home.mkdir()
    python = make_interpreter(tmp_path / "mi Python ñ")
    for library in (LIBRARY, LIBRARY.replace("64", "32")):
        (python.parents[1] / library).touch()
    system = SimpleNamespace(platform="win32", executable=str(python))
    monkeypatch.setattr(installation, "sys", system)
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setenv("APPDATA", str(home / "AppData/Roaming"))

    def addin(action):
        status = main(["addin", action])
        return status, "".join(capsys.readouterr())

    def files():
        return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}

    return SimpleNamespace(home=home, system=system, python=python, addin=addin, files=files)


@pytest.fixture
def installed(machine, monkeypatch):
    """On Windows, and without the seconds that starting the interpreter takes."""
    monkeypatch.setattr("peajes.addin.doctor._IMPORTS", "import peajes")
    assert machine.addin("install")[0] == 0
    return machine


@pytest.mark.parametrize(
    ("platform", "setting", "extra"),
    [("win32", "INTERPRETER_WIN", []), ("darwin", "INTERPRETER_MAC", [SCRIPT])],
)
@pytest.mark.slow
def test_install_and_uninstall_touch_only_their_own_files(machine, platform, setting, extra):
    machine.system.platform = platform
    addin = machine.home / ADDIN[platform]
    addin.parent.mkdir(parents=True)
    addin.write_text("an older version")
    addin.with_name("PERSONAL.XLSB").touch()
    others = machine.files() - {ADDIN[platform]}

    status, said = machine.addin("install")
    assert status == 0 and "aviso" not in said
    assert machine.files() == {ADDIN[platform], *extra, *others}
    with addin.open("rb") as file:
        assert settings_of(file)[setting] == str(machine.python)
    for script in extra:
        original = xlwings_file(f"xlwings-{xlwings_version()}.applescript")
        theirs, _, ours = (machine.home / script).read_bytes().partition(b"\r\non PythonIsAlive(")
        assert theirs == original.read_bytes() and ours.endswith(b"end PythonIsAlive\r\n")

    assert machine.addin("uninstall")[0] == 0
    assert machine.files() == others
    assert machine.addin("uninstall") == (0, "El complemento no estaba instalado.\n")


def settings_of(file):
    with CalamineWorkbook.from_filelike(file) as book:
        return dict(book.get_sheet_by_name("peajes.conf").to_python())


def test_doctor_passes_a_sound_installation(installed):
    status, said = installed.addin("doctor")
    assert status == 0 and said.startswith("La instalación es correcta.")


def _made_from(machine, folder, marker="Lib"):
    """A virtual environment, in an ordinary folder, of the Python in this one."""
    (machine.home / folder / marker).mkdir(parents=True)
    at_start = f"import sys; sys.base_prefix = {str(machine.home / folder)!r}"
    _reinstalled_from(machine, "entorno", at_start=at_start)


def _reinstalled_from(machine, folder, **options):
    machine.system.executable = str(make_interpreter(machine.home / folder, **options))
    machine.addin("install")


FAULTS = {
    "no está instalado": lambda machine, addin: addin.unlink(),
    "está dañado": lambda machine, addin: addin.write_text("not a zip"),
    "se copió a mano": lambda machine, addin: addin.write_bytes(addin_bytes()),
    "es de otra versión": lambda machine, addin: addin.write_bytes(
        addin_bytes(str(machine.python), {"Old.bas": 'Attribute VB_Name = "Old"\n'})
    ),
    "ya no existe": lambda machine, _: machine.python.unlink(),
    "usa otro Python": lambda machine, _: setattr(machine.system, "executable", sys.executable),
    f"Falta {LIBRARY}": lambda machine, _: (machine.python.parents[1] / LIBRARY).unlink(),
    "No module named 'peajes'": lambda machine, _: _reinstalled_from(machine, "vacío", with_peajes=False),
    "Microsoft Store": lambda machine, _: _reinstalled_from(machine, "WindowsApps/Python"),
    "el de Microsoft Store": lambda machine, _: _made_from(machine, "WindowsApps/Python"),
    "es de conda": lambda machine, _: _made_from(machine, "miniconda3", "conda-meta"),
    "Falta xlwings32": lambda machine, _: (machine.python.parents[1] / LIBRARY.replace("64", "32")).unlink(),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_doctor_names_each_fault_with_a_remedy(installed, fault):
    FAULTS[fault](installed, installed.home / ADDIN["win32"])
    status, said = installed.addin("doctor")
    [line] = [line for line in said.splitlines() if fault in line]
    assert status == 1 and ("peajes addin install" in line or "Instale" in line)


def test_doctor_misses_the_applescript_on_a_mac(installed):
    installed.system.platform = "darwin"
    installed.addin("install")
    (installed.home / SCRIPT).unlink()
    status, said = installed.addin("doctor")
    assert status == 1 and "peajes.applescript" in said


def test_doctor_starts_python_without_the_conda_environment_that_is_active(installed, monkeypatch, tmp_path):
    monkeypatch.setenv("CONDA_PREFIX", str(tmp_path / "conda"))
    monkeypatch.setenv("PATH", str(tmp_path / "conda/Library/bin"), prepend=os.pathsep)
    monkeypatch.setattr("peajes.addin.doctor._IMPORTS", "import os; assert 'Library' in os.environ['PATH']")
    status, said = installed.addin("doctor")
    assert status == 1 and "no puede cargar peajes (AssertionError)" in said


@pytest.mark.parametrize("sign", ["%", "$("])
def test_a_path_that_excel_could_not_start_is_refused(machine, sign):
    machine.system.executable = str(machine.home / f"100{sign}" / "python.exe")
    status, said = machine.addin("install")
    assert (status, machine.files()) == (2, set()) and f"«{sign}»" in said


@pytest.mark.parametrize("action", ["install", "uninstall", "doctor"])
def test_linux_is_pointed_to_the_command_line(machine, action):
    machine.system.platform = "linux"
    status, said = machine.addin(action)
    assert (status, machine.files()) == (2, set()) and "peajes run" in said
