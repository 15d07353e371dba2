"""Everything that reads or writes cells: the schema, the readers, the files and the live workbook."""
