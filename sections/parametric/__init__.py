"""Structures drawn from a few dimensions. Arches span along x, a building runs along y, and the ground is z = 0."""
