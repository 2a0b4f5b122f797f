"""Drawings to scale: what is drawn, how labels find room, and the SVG that plain renderers can read."""
