"""From meter files to a month of readings, and from those to the users of a case."""
