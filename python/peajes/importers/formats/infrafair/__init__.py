"""InfraFair's network workbook, with its control file."""
