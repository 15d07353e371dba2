"""One case against another, as a workbook of its own."""
