"""The annotated IFC file."""
