"""Consulta: a page that answers for any agent or line, with formulas that need no add-in."""
