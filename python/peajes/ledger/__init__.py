"""The file that keeps what has been issued, and all that it was calculated from."""
