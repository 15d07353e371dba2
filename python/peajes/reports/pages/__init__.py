"""Result sheets that are laid out for reading and printing."""
