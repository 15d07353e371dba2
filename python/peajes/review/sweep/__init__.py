"""The bills for each value of one parameter."""
