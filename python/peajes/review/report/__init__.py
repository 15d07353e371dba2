"""The tariff report, as a Word document."""
