"""The importers, and the synthetic files that feed them."""
