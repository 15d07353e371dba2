"""The sheets that an imported system becomes."""
