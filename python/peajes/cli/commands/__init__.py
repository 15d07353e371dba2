"""One module for each family of commands. Import heavy modules inside the action, to keep start-up quick."""
