"""The tariff review: quotes, sweeps and the report. The tariff path is a study."""
