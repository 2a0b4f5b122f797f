"""Grade the walls of a model for `intrados damage`, and put each answer into words, tables and marks."""
