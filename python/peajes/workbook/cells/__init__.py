"""Cells and the sources that hold them, whatever the program or the format."""
