"""Find the towers, chimneys and pinnacles: compact shafts that stand free."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import Bools, Floats, left_of, length, unit
from sections.mechanisms.tolerances import (
    COMPACT,
    LOWEST_BLOCK,
    SLENDER,
    THINNEST_WALL,
)
from sections.recognition.bodies import Bodies
from sections.recognition.tolerances import ORNAMENT, Grain


@dataclass(frozen=True, eq=False)
class Tower:
    plans: tuple[BaseGeometry, ...]  # from the bottom up
    levels: Floats  # between them
    beds: tuple[int, ...]  # the plans on whose underside it can hinge
    axis: Floats  # (2,): of one of its sides

    @cached_property
    def outline(self) -> shapely.Polygon:
        return shapely.GeometryCollection(list(self.plans)).convex_hull

    @cached_property
    def centre(self) -> Floats:
        return np.asarray(shapely.get_coordinates(self.outline.centroid)[0])

    @cached_property
    def directions(self) -> Floats:
        """Toward each face and each corner."""
        angles = np.arange(8)[:, None] * np.pi / 4
        return np.asarray(np.cos(angles) * self.axis + np.sin(angles) * left_of(self.axis))

    def holds(self, points: Floats, slack: float) -> Bools:
        """Whether points are on it or within it."""
        found = (points[:, 2] > self.levels[0]) & (points[:, 2] < self.levels[-1] + slack)
        found[found] = shapely.dwithin(self.outline, shapely.points(points[found, :2]), slack)
        return np.asarray(found)


def towers_of(bodies: Bodies, grain: Grain) -> list[Tower]:
    """Each goes down as far as it stands free and stays compact. A spire on a tower is part of that tower."""
    courses, bounds = bodies.stack.courses, shapely.bounds(bodies.shapes).reshape(-1, 2, 2)
    found: dict[int, tuple[list[int], list[int], Floats]] = {}  # by its highest body: its bodies, its beds and an axis
    for index, bed, piece in bodies.free_tops():
        head = max(piece)
        height = courses[bodies.courses[head]].high - courses[index].low
        extent = bounds[bed, 1].max(axis=0) - bounds[bed, 0].min(axis=0)
        if height < LOWEST_BLOCK * grain.scale or height < SLENDER * extent.max() / np.sqrt(2):
            continue
        short, long, axis = _sides(bodies.shapes[bed])
        is_shaft = (
            long <= COMPACT * short + grain.blur and height > SLENDER * long and short > THINNEST_WALL * grain.scale
        )
        # A finial or a cross is dowelled, and one pier of an arcade is no shaft.
        is_shaft &= short * long * height > (ORNAMENT * grain.scale) ** 3 * 2
        if is_shaft and _sides(bodies.shapes[piece])[1] * SLENDER < height and _is_alone(bed, piece, bodies, long):
            found[head] = list(piece), [*found.get(head, ([], [], axis))[1], index], axis
    return [_tower(bodies, *each) for each in found.values()]


def _sides(shapes: np.typing.NDArray[np.object_]) -> tuple[float, float, Floats]:
    """The shorter and the longer side of the least rectangle round some shapes, and the direction of one."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.linestrings(shapely.get_coordinates(shapes))))
    sides = np.diff(corners[:3], axis=0)
    return float(length(sides).min()), float(length(sides).max()), unit(sides[0])


def _is_alone(bed: Sequence[int], piece: Sequence[int], bodies: Bodies, size: float) -> bool:
    """Whether it is about as wide as its bed: a lean moves its courses, and does not widen them."""
    own = np.array(piece)
    courses = bodies.courses[own]
    return all(_sides(bodies.shapes[own[courses == each]])[1] < COMPACT * size for each in np.unique(courses)[::4])


def _tower(bodies: Bodies, piece: Sequence[int], beds: Sequence[int], axis: Floats) -> Tower:
    own = np.array(piece)
    courses = bodies.courses[own]
    numbers = np.unique(courses)
    plans = tuple(shapely.MultiPolygon(list(bodies.shapes[own[courses == each]])) for each in numbers)
    levels = np.append(bodies.stack.courses[numbers[0]].low, bodies.stack.tops[numbers])
    return Tower(plans, levels, tuple(int(each - numbers[0]) for each in reversed(beds)), axis)
