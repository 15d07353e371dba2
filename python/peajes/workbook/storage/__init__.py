"""Workbooks on disk: reading each format, and writing results without harm to the rest."""
