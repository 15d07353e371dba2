"""pandapower networks, solved or not."""
