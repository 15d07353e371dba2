"""What the readers share: paths, text files, records and optional libraries."""
