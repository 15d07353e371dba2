"""Writing files so that a failure never leaves half of one."""

import errno
import os
import secrets
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO, NamedTuple

from peajes.model.notices import InputError, Place

_ABANDONED_AFTER_SECONDS = 3600
_UNREADABLE = "no se puede leer. Compruebe que es un archivo, que tiene permiso y que nadie lo bloquea."
_CAUSES = {
    errno.EDQUOT: "se agotó su cuota de disco. Libere espacio y repita",
    errno.ENOSPC: "el disco está lleno. Libere espacio y repita",
    errno.EFBIG: "el archivo no cabe en este disco. Elija otro destino",
    errno.ENOENT: "la carpeta no existe. Créela o elija otro destino",
    errno.ENOTDIR: "parte de la ruta no es una carpeta. Elija otro destino",
    errno.EEXIST: "ya existe un archivo con el nombre de la carpeta. Elija otro destino",
    errno.EISDIR: "es una carpeta. Indique el nombre de un archivo",
    errno.EROFS: "el disco es de solo lectura. Elija otro destino",
    errno.EACCES: "está abierto en otro programa o no hay permiso. Ciérrelo o elija otro destino",
    errno.EPERM: "está abierto en otro programa o no hay permiso. Ciérrelo o elija otro destino",
}


def file_error(path: Path, message: str) -> InputError:
    return InputError.at(Place(path.name or str(path)), message)


def require_readable(path: Path, most_bytes: int, remedy: str) -> None:
    """`remedy` is for a file that is too large."""
    try:
        status = path.stat()
    except FileNotFoundError:
        raise file_error(path, "el archivo no existe. Revise el nombre y la carpeta.") from None
    except OSError:
        raise file_error(path, _UNREADABLE) from None
    if status.st_size > most_bytes:
        size = f"{most_bytes // 10**9} GB" if most_bytes > 10**9 else f"{most_bytes // 10**6} MB"
        raise file_error(path, f"ocupa más de {size}, que es el límite. {remedy}")
    if not stat.S_ISREG(status.st_mode):
        raise file_error(path, _UNREADABLE)


def read_file(path: Path, most_bytes: int) -> bytes:
    require_readable(path, most_bytes, "Divida el caso o quite otras hojas.")
    try:
        return path.read_bytes()
    except OSError:
        raise file_error(path, _UNREADABLE) from None


def require_new(path: Path) -> None:
    if os.path.lexists(path):
        raise file_error(path, "ya existe, y no se sobrescribe. Elija otro nombre.")


def require_writable(path: Path) -> None:
    """Fail before the calculation on what would fail after it."""
    path = path.resolve()
    if not path.parent.is_dir():
        raise file_error(path, f"no se puede escribir: {_CAUSES[errno.ENOENT]}.")
    if not path.exists():
        return
    for lock, program in ((f"~${path.name}", "Excel"), (f".~lock.{path.name}#", "LibreOffice")):
        if os.path.lexists(path.with_name(lock)):
            raise file_error(
                path,
                f"está abierto en {program}. Ciérrelo, o escriba el resultado en otro archivo con -o. "
                f"Si no está abierto, borre el archivo oculto «{lock}».",
            )
    if not os.access(path, os.W_OK) or not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise file_error(
            path, "es de solo lectura. Quite esa protección, o escriba el resultado en otro archivo con -o."
        )


class _Change(NamedTuple):
    path: Path  # as the user named it
    target: Path
    temporary: Path | None  # None removes the target


_pending: ContextVar[list[_Change] | None] = ContextVar("pending", default=None)


@contextmanager
def together() -> Iterator[list[_Change]]:
    """The files that are replaced or removed inside it all change when it ends, or none does."""
    if (changes := _pending.get()) is not None:
        yield changes
        return
    changes = []
    token = _pending.set(changes)
    try:
        yield changes
        _apply(changes)
    finally:
        _pending.reset(token)
        for change in changes:
            _discard(change.temporary)


@contextmanager
def replacing(path: Path, make_folder: bool = False) -> Iterator[BinaryIO]:
    """A temporary file beside `path`, which takes its place only once it is whole and on disk."""
    target = path.resolve()
    temporary, is_whole = _temporary_beside(target), False
    with together() as changes:
        try:
            if make_folder:
                target.parent.mkdir(parents=True, exist_ok=True)
            if all(change.target.parent != target.parent for change in changes):
                _remove_abandoned(target.parent)
            with temporary.open("xb") as file:
                if target.is_file():
                    with suppress(OSError):  # some network drives have no permissions to copy
                        shutil.copymode(target, temporary)
                yield file
                file.flush()
                os.fsync(file.fileno())
            changes.append(_Change(path, target, temporary))
            is_whole = True
        except OSError as failure:
            raise _unwritable(path, failure) from failure
        finally:
            _discard(None if is_whole else temporary)


def _apply(changes: list[_Change]) -> None:
    """Each old file but the last is set aside, so that a later failure can put it back."""
    undoing: list[tuple[Path, Path | None]] = []
    try:
        for change in changes:
            if change is not changes[-1]:
                if change.target.is_dir():
                    raise IsADirectoryError(errno.EISDIR, "")
                old = _temporary_beside(change.target) if os.path.lexists(change.target) else None
                undoing.append((change.target, old))
                if old:
                    change.target.replace(old)
            if change.temporary:
                change.temporary.replace(change.target)
            else:
                change.target.unlink(missing_ok=True)
    except BaseException as failure:
        for target, old in reversed(undoing):
            with suppress(OSError):
                old.replace(target) if old else target.unlink()
        if not isinstance(failure, OSError):
            raise
        if change.temporary:
            raise _unwritable(change.path, failure) from failure
        raise file_error(
            change.path, f"es de una ejecución anterior, y no se puede borrar: {_cause(failure)}."
        ) from failure
    for _, old in undoing:
        _discard(old)


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".peajes-{secrets.token_hex(6)}.tmp")


def _discard(temporary: Path | None) -> None:
    if temporary:
        with suppress(OSError):
            temporary.unlink()


def _unwritable(path: Path, failure: OSError) -> InputError:
    return file_error(path, f"no se puede escribir: {_cause(failure)}. El archivo no se ha modificado.")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as failure:
        raise file_error(path, f"no se puede crear la carpeta: {_cause(failure)}.") from failure


def remove(path: Path) -> None:
    with together() as changes:
        changes.append(_Change(path, path, None))


def _cause(failure: OSError) -> str:
    return _CAUSES.get(failure.errno or 0, f"el sistema responde «{failure.strerror or failure}»")


def _remove_abandoned(folder: Path) -> None:
    """The temporary files of runs that were killed. A live one is written to every few seconds."""
    with suppress(OSError):
        for path in folder.glob(f".peajes-{'[0-9a-f]' * 12}.tmp"):
            with suppress(OSError):
                if time.time() - path.lstat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    path.unlink()
