"""Each input sheet to its part of the Case."""
