"""What people read: the result sheets, statements, comparisons and the map."""
