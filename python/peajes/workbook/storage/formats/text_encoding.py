"""A text file's bytes to text, in the encodings that the region's computers write."""

import codecs
import re
from collections import Counter

from peajes.workbook.cells.limits import Unreadable

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Excel's «CSV», «CSV (MS-DOS)» and «CSV (Macintosh)». On a tie the first wins.
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "MS-DOS (850)", "mac_roman": "Mac Roman"}
_SPANISH, _OTHER_LATIN, _SIGNS = "áéíóúñ", "üàâãäçèêëîïôõöùû", "\u00a0°ºª¿¡«»€£–—‘’“”´µ²·…"
_REMEDY = "Guárdelo como «CSV UTF-8»."


def marked_encoding(content: bytes) -> str:
    """The one that its first bytes tell, if they do."""
    encoding = next((name for mark, name in _MARKED if content.startswith(mark)), "")
    if not encoding and b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return encoding


def decode(content: bytes, first_line: int = 1) -> tuple[str, str]:
    """The text and, if the file does not tell its encoding, the name of the code page chosen."""
    encoding = marked_encoding(content)
    try:
        text, chosen = content.decode(encoding or "utf-8"), ""
    except UnicodeDecodeError as failure:
        line = content.count(b"\n", 0, failure.start) + first_line
        if encoding or re.search(rb"\xc3[\x81\x89\x8d\x91\x93\x9a\xa0-\xbc][\x00-\x7f]", content):
            raise Unreadable(
                f"la línea {line} no está en la misma codificación que el resto. {_REMEDY}"
            ) from None
        text, chosen = _legacy(content, line)
    if binary := re.search(r"[\x00-\x08]", text):
        line = text.count("\n", 0, binary.start()) + first_line
        raise Unreadable(f"la línea {line} contiene caracteres de control, que no son texto. {_REMEDY}")
    return text.removesuffix("\x1a"), chosen


def _legacy(content: bytes, line: int) -> tuple[str, str]:
    # Each byte beyond ASCII, with the one before it: a capital rarely follows a small letter.
    pairs = Counter(re.findall(rb"(?s)(?=(.[\x80-\xff]))", b" " + content))

    def likelihood(page: str) -> float:
        return (
            sum(count * _weight(pair.decode(page, "replace")) for pair, count in pairs.items())
            / pairs.total()
        )

    page = max(_CODE_PAGES, key=likelihood)
    try:
        # No Latin language strings four accented letters together; other scripts do.
        if likelihood(page) >= 0.5 and not re.search(rb"[\x80-\x9f\xa1-\xff]{4}", content):
            return content.decode(page), _CODE_PAGES[page]
    except UnicodeDecodeError:
        pass
    raise Unreadable(f"no se reconoce la codificación de la línea {line}. {_REMEDY}")


def _weight(pair: str) -> float:
    before, letter = pair[0], pair[1]
    if letter.isupper() and before.islower():
        return 0
    if letter.lower() in _SPANISH:
        return 1
    if letter in _SIGNS:
        return 0.5 if before.isalpha() else 1
    return 0.6 if letter.lower() in _OTHER_LATIN else 0
