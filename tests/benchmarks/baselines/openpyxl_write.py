"""openpyxl writing a workbook's two participation sheets, in its quickest mode. Prints its seconds."""

import io
import sys
import time

import openpyxl
from python_calamine import CalamineWorkbook

if __name__ == "__main__":
    source = CalamineWorkbook.from_path(sys.argv[1])
    sheets = {
        name: source.get_sheet_by_name(name).to_python() for name in ("Resp_Generadores", "Resp_Cargas")
    }
    started, book = time.perf_counter(), openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(io.BytesIO())
    print(time.perf_counter() - started)
