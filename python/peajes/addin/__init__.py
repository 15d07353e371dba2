"""The Excel add-in: building and installing it, and the Python that its buttons and formulas call."""
