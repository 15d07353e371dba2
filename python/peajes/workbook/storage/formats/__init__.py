"""The file formats that cells are read from. Each gives a MarkedGrid in which no error reads as blank."""
