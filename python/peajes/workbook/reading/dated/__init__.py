"""When each row of a dated table happens. Meter files and sheets are read by the same rules."""
