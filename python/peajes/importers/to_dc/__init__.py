"""An AC system made ready for the DC dispatch."""
