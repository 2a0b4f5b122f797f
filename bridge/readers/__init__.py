"""Readers: each gives the one `Survey`."""
