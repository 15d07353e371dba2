"""Settling a month: its bills, its documents, and what it means for the rest of its year."""
