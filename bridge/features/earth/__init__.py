"""Soil and water: where to cut for them, how they load a case, and what they do to its verdict."""

from bridge.features.earth.judging import answered
from bridge.features.earth.loading import with_loads
from bridge.features.earth.planes import with_retaining_planes

__all__ = ["answered", "with_loads", "with_retaining_planes"]
