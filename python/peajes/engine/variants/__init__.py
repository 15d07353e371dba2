"""Varying a case and calculating its bills again. Quotes, sweeps and tariff paths all do it this way."""
