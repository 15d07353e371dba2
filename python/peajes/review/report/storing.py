"""Saving the report with a seal, so that one that someone has edited is never replaced."""

import io
import os
import zipfile
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from peajes.workbook.storage.safe_io import file_error, replacing, require_writable
from peajes.workbook.storage.seal import UNSEALED, is_intact, sealed

_PROPERTIES = "docProps/core.xml"
_MOST_BYTES = 10**9
# The library's template brings a picture of a blank page, and a second copy of its styles.
_LEFT_OVER = ("/thumbnail", "/stylesWithEffects")


def require_report_path(path: Path) -> None:
    """Raises InputError if a report may not be written there."""
    if path.suffix.lower() != ".docx":
        raise file_error(path, "el informe es un documento de Word. Dele un nombre que termine en .docx.")
    if os.path.lexists(path) and not _is_untouched(path):
        raise file_error(
            path,
            "ya existe, y es otro documento o se ha modificado, así que no se sobrescribe. Elija otro "
            "nombre.",
        )
    require_writable(path)


def store(document: Any, path: Path) -> None:
    properties = document.core_properties
    properties.author = properties.last_modified_by = "peajes"
    properties.created = properties.modified = datetime.now(UTC)
    properties.comments, properties.language, properties.identifier = "", "es-419", UNSEALED
    for relations in (document.part.rels, document.part.package.rels):
        for name in [name for name, each in relations.items() if each.reltype.endswith(_LEFT_OVER)]:
            del relations[name]
    document.save(saved := io.BytesIO())
    holder, others = _parts(saved)
    require_report_path(path)  # a large case takes long enough for the name to be taken meanwhile
    with replacing(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (others | {_PROPERTIES: sealed(holder, list(others.values()))}).items():
            archive.writestr(name, content)


def _is_untouched(path: Path) -> bool:
    try:
        holder, others = _parts(path)
    except Exception:  # whatever it is, it is not ours
        return False
    return is_intact(holder, list(others.values()))


def _parts(file: Path | io.BytesIO) -> tuple[bytes, dict[str, bytes]]:
    """The part that holds the seal, and the others by name."""
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
            raise zipfile.LargeZipFile
        parts = {name: archive.read(name) for name in archive.namelist()}
    return parts.pop(_PROPERTIES), parts
