"""Run as a script: a workbook on standard input, and the sheets named in it pickled on standard output.

On a damaged file calamine can panic or abort, which only a process of its own survives cleanly.
"""

import io
import pickle
import sys
from contextlib import suppress

_MEMORY_BYTES = 8_000_000_000


def main() -> None:
    from python_calamine import CalamineWorkbook

    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MEMORY_BYTES)):
            with suppress(ValueError, OSError):  # already lower, or not supported
                resource.setrlimit(limit, (most, most))
    content, names = pickle.load(sys.stdin.buffer)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
