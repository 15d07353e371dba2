"""One cell to one value: numbers, units, dates and options as people type them."""
