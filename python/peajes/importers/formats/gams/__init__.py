"""The dispatch data of the 2008 tool, which is GAMS text in a file or spread over cells."""
