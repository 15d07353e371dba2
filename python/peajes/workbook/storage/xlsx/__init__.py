"""Editing a workbook's zip in place: a library that loads and saves it drops what it does not know."""
