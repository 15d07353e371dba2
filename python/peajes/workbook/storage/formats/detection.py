"""Telling a file's format by its content, since names lie."""

import io
import zipfile

from peajes.workbook.cells import limits
from peajes.workbook.cells.sources import Source
from peajes.workbook.storage.formats.compound_file import SIGNATURE, CompoundFile
from peajes.workbook.storage.formats.xlsx_book import XlsxBook
from peajes.workbook.storage.xlsx.package import Package
from peajes.workbook.storage.xlsx.workbook import Workbook

_FORMATS = "Use un libro .xlsx, .xlsm, .xls, .xlsb u .ods, o una carpeta de archivos CSV."


def open_book(content: bytes, suffix: str) -> tuple[Source, Workbook | None]:
    """The cells and, for an Open XML workbook, the package that results can be written into."""
    if content.startswith(SIGNATURE):
        return _compound_book(content), None
    if not content.startswith(b"PK"):
        raise limits.Unreadable(_not_a_workbook(content, suffix))
    limits.check_archive(zipfile.ZipFile(io.BytesIO(content)).infolist())
    package = Package(content)
    if _is_open_document(package):
        from peajes.workbook.storage.formats.ods_book import OdsBook

        return OdsBook(package), None
    document = package.related("", "officeDocument")
    if document and document.target.endswith(".bin"):
        from peajes.workbook.storage.formats.binary_book import BinaryBook
        from peajes.workbook.storage.formats.binary_marks import XlsbMarks

        return BinaryBook(content, XlsbMarks(package, document.target)), None
    if not document or not str(package.view(document.target).tag).endswith("workbook"):
        raise limits.Unreadable(f"no es una hoja de cálculo. {_FORMATS}")
    workbook = Workbook(package)
    return XlsxBook(workbook), workbook


def _is_open_document(package: Package) -> bool:
    """Either of the two parts that tell its type may be missing."""
    part = "mimetype" if "mimetype" in package else "META-INF/manifest.xml"
    return part in package and b"opendocument.spreadsheet" in package.read(part, limits.MEGABYTE)


def _compound_book(content: bytes) -> Source:
    from peajes.workbook.storage.formats.binary_book import BinaryBook
    from peajes.workbook.storage.formats.binary_marks import XlsMarks

    container = CompoundFile(content)
    if "EncryptedPackage" in container:
        raise limits.protected()
    for stream in ("Workbook", "Book"):
        if stream in container:
            return BinaryBook(content, XlsMarks(container.read(stream)))
    raise limits.Unreadable(f"no es una hoja de cálculo. {_FORMATS}")


def _not_a_workbook(content: bytes, suffix: str) -> str:
    if not content:
        return "el archivo está vacío. Vuelva a guardarlo o a descargarlo."
    if suffix in (".csv", ".tsv", ".txt"):
        return "un archivo CSV es una sola hoja. Indique la carpeta que tiene Nudos.csv y las demás."
    if content[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return "es una página web o un XML, no un libro. Ábralo en Excel y guárdelo como .xlsx."
    return f"no es una hoja de cálculo. {_FORMATS}"
