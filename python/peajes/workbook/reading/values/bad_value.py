"""The failure of any of the cell parsers."""


class BadValue(Exception):
    """A cell that cannot be read. Its message gives the cause and the remedy, in Spanish."""
