"""Loads, ties and the questions of conservation."""

from bridge.features.conservation.stages import answered, with_loads

__all__ = ["answered", "with_loads"]
