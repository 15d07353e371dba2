"""How a result sheet is laid out, for the writers of files and of live workbooks."""
