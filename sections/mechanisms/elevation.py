"""A wall in elevation: rows and columns, with the two faces of the masonry in each cell."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely

from sections.maths.geometry import Bools, Floats, Ints
from sections.maths.parallel import Shared

IN_HAND = 8  # walls whose working arrays are kept: for all, they would fill the memory


@dataclass(frozen=True, eq=False)
class Elevation(Shared):
    """The arrays are (rows, columns), and 0 in the air. A mechanism falls to the front, toward +n."""

    origin: Floats
    along: Floats
    normal: Floats
    edges: Floats  # of the columns, in s
    levels: Floats  # of the rows
    backs: Floats
    fronts: Floats
    unit_weights: Floats  # or (1, 1), if it is all of one
    faces: Floats  # (rows, 2): the back and the front of the plain wall
    props: Floats  # (columns, 2): up to which level other bodies stand against its back and its front
    thickness: float

    @cached_property
    def solid(self) -> Bools:
        return np.asarray(self.fronts > self.backs)

    @cached_property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def heights(self) -> Floats:
        return np.diff(self.levels)

    @cached_property
    def places(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def middles(self) -> Floats:
        return (self.levels[:-1] + self.levels[1:]) / 2

    @property
    def surface_weights(self) -> Floats:
        """kN for each square metre of the elevation."""
        return np.asarray((self.fronts - self.backs) * self.unit_weights)

    @cached_property
    def top_rows(self) -> Ints:
        """For each column, one more than its highest solid row."""
        return np.asarray((self.solid * np.arange(1, len(self.levels))[:, None]).max(axis=0))

    @property
    def weight(self) -> float:
        return float(self.heights @ self.surface_weights @ self.widths)

    def turned(self) -> "Elevation":
        """The same wall, falling the other way."""
        faces, props = -self.faces[:, ::-1], self.props[:, ::-1]
        return replace(self, normal=-self.normal, backs=-self.fronts, fronts=-self.backs, faces=faces, props=props)

    def framed(self, points: Floats) -> tuple[Floats, Floats]:
        arms = points[..., :2] - self.origin
        return arms @ self.along, arms @ self.normal

    def placed(self, s: Floats, n: Floats) -> Floats:
        return np.asarray(self.origin + s[..., None] * self.along + n[..., None] * self.normal)

    def outline(self, slack: float) -> shapely.Polygon:
        """A rectangle round it in plan."""
        s = np.array([self.edges[0] - slack, self.edges[-1] + slack])
        n = np.array([self.backs[self.solid].min() - slack, self.fronts[self.solid].max() + slack])
        return shapely.Polygon(self.placed(s[[0, 1, 1, 0]], n[[0, 0, 1, 1]]))

    def row_at(self, levels: Floats) -> Ints:
        """A point on a bed belongs to the row under it."""
        return np.searchsorted(self.levels[1:-1], levels - 1e-6).astype(np.int64)

    def column_at(self, s: Floats) -> Ints:
        return np.searchsorted(self.edges[1:-1], s).astype(np.int64)

    def holds(self, points: Floats, slack: float = 0.0) -> Bools:
        """Whether (n, 3) points are in the masonry, or within the slack of it."""
        s, n = self.framed(points)
        found = np.zeros(len(points), bool)
        for aside, up in ((0, 0), (0, -slack), (0, slack), (-slack, 0), (slack, 0))[: 5 if slack else 1]:
            z, place = points[:, 2] + up, s + aside
            cell = self.row_at(z), self.column_at(place)
            within = (
                (z > self.levels[0]) & (z <= self.levels[-1]) & (place >= self.edges[0]) & (place <= self.edges[-1])
            )
            found |= within & self.solid[cell] & (n >= self.backs[cell] - slack) & (n <= self.fronts[cell] + slack)
        return found

    def sums_to(self, s: Floats) -> Floats:
        """(3, ..., rows): the weight of each row up to `s`, which is (..., rows or 1), and its moments in s and n."""
        (rates, before), s = _running(self), s.clip(self.edges[0], self.edges[-1])
        column = self.column_at(s)
        cells = column + np.arange(len(self.heights)) * len(self.widths)
        part = rates.reshape(3, -1).take(cells, axis=1) * (s - self.edges[column])
        part[1] += part[0] * (s - self.edges[column + 1]) / 2
        return np.asarray(before.reshape(3, -1).take(cells, axis=1) + part)


@lru_cache(IN_HAND)
def _running(wall: Elevation) -> tuple[Floats, Floats]:
    """Each cell's weight and its moments in s and n, for a unit of its width; and the sums up to its left edge."""
    weights = wall.surface_weights * wall.heights[:, None]
    rates = np.array([weights, weights * wall.places, weights * (wall.fronts + wall.backs) / 2])
    return rates, np.cumsum(rates * wall.widths, axis=2) - rates * wall.widths


@lru_cache(IN_HAND)
def beds_of(wall: Elevation) -> tuple[Bools, Floats]:
    """Under each cell: whether it has a bed, and n of that bed's front edge."""
    # A face that leans is a flight of steps in the rows, and the bed lies midway between two of them.
    steps = np.diff(wall.fronts, axis=0) * (wall.solid[1:] & wall.solid[:-1])
    steps = np.concatenate([steps[1:2], steps, steps[-2:-1]]) if len(steps) > 1 else np.zeros((len(wall.levels), 1))
    lean = np.where(steps[1:] * steps[:-1] > 0, np.sign(steps[1:]), 0) * np.minimum(abs(steps[1:]), abs(steps[:-1]))
    under = np.concatenate([wall.solid[:1] & False, wall.solid[:-1]])
    lower, upper = np.roll(wall.fronts + lean / 2, 1, axis=0), wall.fronts - lean / 2
    toes = np.where(under, np.minimum(lower, upper), upper)
    resting = under & (toes > np.maximum(wall.backs, np.roll(wall.backs, 1, axis=0)))
    return wall.solid & resting, toes
