"""Metered hours to typical scenarios, in a new workbook."""
