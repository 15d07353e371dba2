"""Bringing an imported workbook up to its source's next revision, without losing what its user typed."""
