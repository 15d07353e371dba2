"""Putting the add-in where Excel loads it at start-up, in the user's own folders."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from peajes.addin.bridge import APPLESCRIPT, applescript
from peajes.addin.build import addin_bytes
from peajes.model.notices import NOWHERE, InputError
from peajes.workbook.storage.safe_io import file_error, replacing

FILE_NAME = "peajes.xlam"
_MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"


@dataclass(frozen=True)
class Installation:
    interpreter: Path
    addin: Path
    script: Path | None = None  # only Mac needs one

    @classmethod
    def here(cls) -> Self:
        # Not resolved: a virtual environment's interpreter is a link to one without peajes.
        interpreter, home, platform = Path(sys.executable).absolute(), Path.home(), sys.platform
        if platform == "win32":
            roaming = Path(os.environ.get("APPDATA") or home / "AppData/Roaming")
            return cls(interpreter, roaming / "Microsoft/Excel/XLSTART" / FILE_NAME)
        if platform == "darwin":
            return cls(interpreter, home / _MAC_STARTUP / FILE_NAME, home / _MAC_SCRIPTS / APPLESCRIPT)
        raise InputError.at(
            NOWHERE,
            "El complemento necesita Excel para Windows o para Mac. En este sistema use «peajes run LIBRO», "
            "que escribe los mismos resultados y actualiza las fórmulas.",
        )

    def install(self) -> None:
        # cmd.exe expands %, xlwings' DLL expands $(…), and its AppleScript splits its arguments at |.
        for sign in ("|",) if self.script else ("%", "$("):
            if sign in str(self.interpreter):
                raise file_error(
                    self.interpreter,
                    f"Excel no puede iniciar un Python cuya ruta lleva «{sign}». Instálelo en otra carpeta.",
                )
        contents = {self.script: applescript()} if self.script else {}
        for path, content in (contents | {self.addin: addin_bytes(str(self.interpreter))}).items():
            with replacing(path, make_folder=True) as file:
                file.write(content)

    def uninstall(self) -> list[Path]:
        """Remove the add-in's files, and return their paths."""
        present = [path for path in (self.addin, self.script) if path and path.exists()]
        for path in present:
            try:
                path.unlink()
            except OSError:
                raise file_error(path, "no se puede borrar. Cierre Excel y repita.") from None
        return present
