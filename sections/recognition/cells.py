"""The masonry of each course in small cells, each with its weight."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError
from shapely.geometry.base import BaseGeometry

from sections.cutting.plane import Plane
from sections.maths.geometry import Bools, Floats, Ints, cross
from sections.model import Part
from sections.recognition.courses import Course
from sections.recognition.tolerances import Grain

NONE = -1
THIRDS = np.array([[4, 1, 1], [1, 4, 1], [1, 1, 4]]) / 6  # three points that weigh a triangle exactly


@dataclass(frozen=True, eq=False)
class Loads:
    """Loads in one course. Vectors are sums, each term times its weight."""

    seats: Floats  # (n, 2): where they press
    weights: Floats
    moments: Floats  # (n, 3): of where they act
    overhangs: Floats  # (n, 2): how far the masonry under them has projected, and which way

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def __getitem__(self, chosen: Ints | Bools) -> "Loads":
        return Loads(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @classmethod
    def at(cls, points: Floats, weights: Floats) -> "Loads":
        return cls(points[:, :2], weights, points * weights[:, None], np.zeros((len(points), 2)))

    def gathered(self, labels: Ints, count: int) -> "Loads":
        def summed(terms: Floats) -> Floats:
            return np.column_stack([np.bincount(labels, column, count) for column in terms.T])

        shares = self.weights + 1e-12
        seats = summed(self.seats * shares[:, None]) / np.bincount(labels, shares, count).clip(1e-300)[:, None]
        return Loads(seats, summed(self.weights[:, None])[:, 0], summed(self.moments), summed(self.overhangs))


Weighed = tuple[Loads, Ints, Floats]  # a course's own masonry, cell by cell, with each cell's part and key


@dataclass(frozen=True, eq=False)
class Grid:
    """A cell is what one body of a course has in one square."""

    masonry: Sequence[Part]
    frame: Plane  # that the squares are set to
    grain: Grain

    def keys_of(self, seats: Floats, course: Course) -> Floats:
        """A key for each seat: the same within one square of the grid and one body."""
        places = np.floor(self.frame.to_frame(seats[:, [0, 1, 1]])[:, :2] / self.grain.cell)
        return np.asarray((places[:, 0] * 2**20 + places[:, 1]) * 2**12 + course.body_at(seats))

    def weighed(self, course: Course) -> Weighed:
        if course.shape.is_empty:
            return Loads.at(np.empty((0, 3)), np.empty(0)), np.empty(0, np.int64), np.empty(0)
        points, areas = spread_over(course.shape, self.grain.cell)
        owners, unit_weights = np.full(len(points), NONE), np.zeros(len(points))
        order = np.argsort(points[:, 0])
        xs, reach = points[order, 0], self.grain.joint / 2
        ys, parts, shapes = points[order, 1], course.pieces.parts, course.pieces.shapes()
        bounds = course.pieces.bounds + np.array([[-reach], [reach]])
        runs, levels = np.searchsorted(xs, bounds[..., 0]).tolist(), bounds[..., 1].tolist()
        for index in sorted(range(len(parts)), key=lambda index: parts[index].unit_weight):
            (first, last), (bottom, top) = runs[index], levels[index]
            near = order[first:last][(ys[first:last] > bottom) & (ys[first:last] < top)]
            inside = near[shapely.intersects_xy(shapes[index], *points[near].T)]
            owners[inside], unit_weights[inside] = self._numbers[parts[index]], parts[index].unit_weight
        middles = np.column_stack([points, np.full(len(points), (course.low + course.high) / 2)])
        keys, labels = np.unique(self.keys_of(points, course), return_inverse=True)
        numbers = np.full(len(keys), NONE)
        numbers[labels[owners != NONE]] = owners[owners != NONE]
        loads = Loads.at(middles, areas * unit_weights * (course.high - course.low))
        return loads.gathered(labels, len(keys)), numbers, keys

    @cached_property
    def _numbers(self) -> dict[Part, int]:
        return {part: index for index, part in enumerate(self.masonry)}


def spread_over(shape: BaseGeometry, spacing: float) -> tuple[Floats, Floats]:
    """Points all over a plan, about `spacing` apart, and the area that each stands for."""
    if shape.is_empty:
        return np.empty((0, 2)), np.empty(0)
    left, bottom, right, top = shape.bounds
    shapely.prepare(shape)
    grid = np.mgrid[left : right : 2 * spacing, bottom : top : 2 * spacing].reshape(2, -1).T
    grid, rim = grid[shapely.contains_xy(shape, *grid.T)], shape.boundary
    shapely.prepare(rim)
    grid = grid[~shapely.dwithin(rim, shapely.points(grid), 1.5 * spacing)]
    points = np.concatenate([shapely.get_coordinates(shapely.segmentize(shape, spacing)), grid])
    try:
        # Points in line or on one circle take Qhull twice as long.
        shaken = points - [left, bottom] + 1e-5 * spacing * np.random.default_rng(0).random(points.shape)
        corners = points[Delaunay(shaken).simplices]
    except QhullError:  # a sliver
        return shapely.get_coordinates(shape.centroid), np.array([shape.area])
    areas = np.abs(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    inside = areas > 1e-9 * spacing**2
    inside[inside] = shapely.contains_xy(shape, *corners[inside].sum(axis=1).T / 3)
    corners, areas = corners[inside], areas[inside]
    return (THIRDS @ corners).reshape(-1, 2), areas.repeat(3) * shape.area / max(3 * areas.sum(), 1e-300)
