"""The cases of Programa Nodal, with which Brazil's regulator calculates its transmission tariffs."""
