"""peajes addin build, install, uninstall and doctor."""

import argparse
import sys
from pathlib import Path, PureWindowsPath

from peajes.cli.options import Subcommands, add_command
from peajes.model.notices import InputError, Place
from peajes.workbook.storage.safe_io import file_error, replacing

_FAULTY = 1


def register(subcommands: Subcommands) -> None:
    addin = add_command(subcommands, "addin", "instala o revisa el complemento de Excel")
    actions = addin.add_subparsers(title="órdenes", metavar="ORDEN", required=True)
    for name, action, summary in (
        ("install", _install, "instala el complemento para este usuario y este Python"),
        ("uninstall", _uninstall, "quita el complemento"),
        ("doctor", _doctor, "revisa la instalación y termina con 1 si algo falla"),
    ):
        add_command(actions, name, summary).set_defaults(action=action)
    build = add_command(actions, "build", "escribe el complemento en un archivo, sin instalarlo")
    build.add_argument("-o", "--output", metavar="ARCHIVO", type=Path, required=True, help="el archivo .xlam")
    build.add_argument(
        "--python", metavar="RUTA", default="", help="la ruta absoluta del Python que usará el complemento"
    )
    build.set_defaults(action=_build)


def _build(options: argparse.Namespace) -> None:
    from peajes.addin.build import addin_bytes

    if options.output.suffix.lower() != ".xlam":
        raise file_error(options.output, "el nombre del complemento debe terminar en .xlam.")
    # The add-in may be for another system than this one.
    if options.python and not (
        options.python.startswith("/") or PureWindowsPath(options.python).is_absolute()
    ):
        raise InputError.at(Place("--python"), "la ruta debe ser absoluta. Escríbala entera.")
    with replacing(options.output) as file:
        file.write(addin_bytes(options.python))
    print(f"Complemento escrito en {options.output}")


def _install(_: argparse.Namespace) -> None:
    from peajes.addin.doctor import faults
    from peajes.addin.installation import Installation

    installation = Installation.here()
    installation.install()
    print(f"Complemento instalado en {installation.addin}\nAbra Excel de nuevo y busque la pestaña Peajes.")
    for fault in faults(installation):
        print(f"aviso: {fault}", file=sys.stderr)


def _uninstall(_: argparse.Namespace) -> None:
    from peajes.addin.installation import Installation

    removed = Installation.here().uninstall()
    print("\n".join(f"Borrado: {path}" for path in removed) or "El complemento no estaba instalado.")


def _doctor(_: argparse.Namespace) -> int:
    from peajes.addin.doctor import HINTS, faults
    from peajes.addin.installation import Installation

    found = faults(Installation.here())
    print("\n".join(found) or "La instalación es correcta.", HINTS, sep="\n\n")
    return _FAULTY if found else 0
