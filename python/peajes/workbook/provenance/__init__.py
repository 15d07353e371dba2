"""Which data and which release a workbook's results came from."""
