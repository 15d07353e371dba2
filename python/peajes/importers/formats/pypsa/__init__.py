"""PyPSA networks, solved or not."""
