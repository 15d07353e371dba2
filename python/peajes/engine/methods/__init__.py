"""The allocation methods. Each of ours is a module here with its `METHOD`, and a line in `registry`."""
