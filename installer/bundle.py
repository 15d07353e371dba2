"""The zips that users install from: for Windows with every wheel, and for Mac with that of peajes alone."""

import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path

from installer.install import HERE, MINORS

# pip reads a dependency's platform markers as for this machine, so it would leave these out.
_WINDOWS_ONLY = ("colorama", "pywin32")
# The newest that load under Wine. Python 3.11 gets these, so that its wheels are the ones that were tested.
_TESTED = {11: ("numpy==2.0.2", "scipy==1.14.1")}
_NOTICE = "Licencias.txt"
_EXECUTABLE = 0o100755


def pip(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


def own_wheel(folder: Path) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        # Not `python -m build`: build.py would shadow it.
        pip("wheel", "--no-deps", "--wheel-dir", scratch, HERE.parent)
        [wheel] = Path(scratch).iterdir()
        (folder / wheel.name).write_bytes(wheel.read_bytes())
    return folder / wheel.name


def windows_zip(wheel: Path, minors: Iterable[int] = MINORS) -> Path:
    """Written beside the wheel, with the dependencies for each of these versions of Python 3."""
    with tempfile.TemporaryDirectory() as folder:
        for minor in minors:
            target = ("--platform", "win_amd64", "--python-version", f"3.{minor}", "--only-binary", ":all:")
            pip("download", *target, "--dest", folder, wheel, *_WINDOWS_ONLY, *_TESTED.get(minor, ()))
        return _zipped(wheel, "windows", "Instalar.cmd", sorted(Path(folder).iterdir()))


def mac_zip(wheel: Path) -> Path:
    return _zipped(wheel, "mac", "Instalar.command", [wheel])


def _zipped(wheel: Path, system: str, launcher: str, wheels: Iterable[Path]) -> Path:
    name, version, *_ = wheel.name.split("-")
    path = wheel.with_name(f"{name}-{version}-{system}.zip")
    entry = zipfile.ZipInfo(launcher)
    entry.create_system, entry.external_attr = 3, _EXECUTABLE << 16
    ending = "\r\n" if system == "windows" else "\n"
    with zipfile.ZipFile(path, "w", strict_timestamps=False) as archive:
        archive.writestr(entry, (HERE / launcher).read_text(encoding="utf-8").replace("\n", ending))
        archive.write(HERE / "install.py", "install.py")
        archive.write(HERE / _NOTICE, _NOTICE)
        for each in wheels:
            archive.write(each, f"wheels/{each.name}")
    return path


if __name__ == "__main__":
    built = own_wheel(Path(sys.argv[1]))
    print(windows_zip(built), mac_zip(built), sep="\n")
