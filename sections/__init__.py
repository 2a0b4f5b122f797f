"""Geometry and mechanics. Internal: opens no file, prints nothing, and knows nothing of IFC."""
