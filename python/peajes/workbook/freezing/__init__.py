"""A copy of a workbook in which the add-in's formulas have become their values."""
