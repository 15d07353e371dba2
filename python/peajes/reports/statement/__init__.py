"""An agent's statement, as a workbook of its own."""
