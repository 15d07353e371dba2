"""A power system as the readers gather it, before it is made linear."""
