"""ANAREDE cases, in .pwf files."""
