"""Finding a declared table in an untidy sheet, and reading its columns."""
