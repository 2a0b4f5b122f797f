"""How a section spreads through the building: straight along a strip, or round the axis of a dome.

Which it is, is decided when the bay is made. Whatever maps between the survey and a section asks the bay's sweep.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sections.cutting.plane import Plane
from sections.maths.geometry import Bools, Floats, Point, length, unit

Range = tuple[float, float]  # of offsets from a plane, or of bearings round an axis

TURN = 2 * np.pi
TOUCHING = 1e-6  # radians


@dataclass(frozen=True)
class Strip:
    plane: Plane
    limits: Range
    halves: ClassVar[tuple[int, ...]] = (-1, 1)  # the signs of u on which the section shows real masonry
    curvature: ClassVar[float] = 0.0  # of a wall that the section cuts across

    @property
    def carried(self) -> tuple[Range, ...]:
        return (self.limits,)

    @property
    def width(self) -> float | None:
        return self.limits[1] - self.limits[0]

    def places(self, points: Floats) -> Floats:
        """u, for (n, 3) survey points."""
        return self.plane.to_frame(points)[:, 0]

    def images(self, place: float) -> tuple[float, ...]:
        """Each u at which the section shows the masonry that is at this one."""
        return (place,)

    def headings(self, points: Floats) -> Floats:
        """(n, 2): the way in plan that u grows at each point."""
        return np.tile(self.plane.direction, (len(points), 1))

    def beyond(self, points: Floats) -> Floats:
        """How far each point lies behind the strip, or in front of it if negative."""
        offsets = self.plane.to_frame(points)[:, 1]
        return np.asarray(offsets - offsets.clip(*self.limits))

    def within(self, points: Floats, ranges: Sequence[Range], slack: float) -> Bools:
        (x, y), (along_x, along_y) = self.plane.origin, self.plane.normal
        offsets = (points[:, 0] - x) * along_x + (points[:, 1] - y) * along_y
        return np.asarray(np.any([(offsets >= near - slack) & (offsets < far + slack) for near, far in ranges], 0))

    def reach(self, ranges: Sequence[Range]) -> Range:
        """The least and greatest survey offset along the plane's normal."""
        ends = np.array(ranges) + np.dot(self.plane.origin, self.plane.normal)
        return float(ends.min()), float(ends.max())

    def plans(self, ranges: Sequence[Range], corners: Floats) -> list[Floats]:
        """The rings in plan that the section sweeps, from the (2, 2) corners of a box round it."""
        to_survey = self.plane.to_survey
        return [np.vstack([to_survey(corners, near), to_survey(corners, far)[::-1]])[:, :2] for near, far in ranges]


@dataclass(frozen=True)
class Dome:
    """The same for lunes, which are all alike. The section's half toward −u is the mirror image of the other."""

    axis: Point
    radius: float  # of its underside
    carried: tuple[Range, ...] = ((0.0, TURN),)
    is_swept: bool = False  # the lune weighs as if it went on unchanged through those bearings
    halves: ClassVar[tuple[int, ...]] = (1,)
    width: ClassVar[None] = None

    @property
    def angle(self) -> float:
        return sum(last - first for first, last in self.carried)

    @property
    def curvature(self) -> float:
        return 1 / self.radius

    def places(self, points: Floats) -> Floats:
        return length(points[:, :2] - self.axis)

    def images(self, place: float) -> tuple[float, ...]:
        return -place, place

    def headings(self, points: Floats) -> Floats:
        return unit(points[:, :2] - self.axis)

    def beyond(self, points: Floats) -> Floats:
        return np.zeros(len(points))

    def within(self, points: Floats, ranges: Sequence[Range], slack: float) -> Bools:
        arms = points[:, :2] - self.axis
        bearings, turn = np.arctan2(arms[:, 1], arms[:, 0]), slack / length(arms).clip(1e-9)
        return np.asarray(np.any([(bearings - a + turn) % TURN <= b - a + 2 * turn for a, b in ranges], 0))

    def reach(self, ranges: Sequence[Range]) -> Range:
        return -np.inf, np.inf

    def plans(self, ranges: Sequence[Range], corners: Floats) -> list[Floats]:
        arcs = [np.linspace(first, last, 2 + round(12 * (last - first))) for first, last in joined(ranges)]
        rims = [corners[1, 0] * np.column_stack([np.cos(arc), np.sin(arc)]) for arc in arcs]
        return [np.vstack([rim, [0, 0]]) + self.axis for rim in rims]


def joined(sectors: Sequence[Range], start: float = 0.0) -> list[Range]:
    """The same bearings in order within one turn from `start`, with neighbours made one."""
    pieces = []
    for first, last in sectors:
        near = (first - start) % TURN
        far = near + min(last - first, TURN)
        pieces += [(near, min(far, TURN)), (0.0, far - TURN)]
    found: list[Range] = []
    for near, far in sorted((near, far) for near, far in pieces if far - near > TOUCHING):
        if found and near - found[-1][1] < TOUCHING:
            found[-1] = found[-1][0], max(far, found[-1][1])
        else:
            found.append((near, far))
    return [(start + near, start + far) for near, far in found]
