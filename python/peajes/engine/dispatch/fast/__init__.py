"""The fast engine, which works in the space of the units and watches only the limits that are reached."""
