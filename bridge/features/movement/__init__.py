"""Arches on moving supports."""

from bridge.features.movement.stages import answered

__all__ = ["answered"]
