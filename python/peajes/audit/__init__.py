"""Checking a workbook's stored results against a new calculation."""
