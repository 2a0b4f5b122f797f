"""Cut triangles with a family of parallel planes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sections.cutting.plane import Plane
from sections.geometry import Floats
from sections.model import Model, Part, Role

ROUNDING = 1e-5  # of the height: closer points are one point


@dataclass(frozen=True, eq=False)
class Trace:
    """Where a plane meets one part."""

    part: Part
    segments: Floats  # (m, 2, 2), with the solid on the left if the part's faces point outward


class Slicer:
    """A model in the frame of a plane, ready to be cut at any offset from it."""

    def __init__(self, model: Model, plane: Plane) -> None:
        self.model, self.plane = model, plane
        self._parts = model.having(Role.MASONRY, Role.FILL, Role.LOAD, Role.TERRAIN)
        sizes = [len(part.vertices) for part in self._parts]
        starts = np.cumsum([0, *sizes])
        self._points = plane.to_frame(np.concatenate([part.vertices for part in self._parts]))
        self._faces = np.concatenate([part.faces + start for part, start in zip(self._parts, starts, strict=False)])
        self._owner = np.repeat(np.arange(len(sizes)), [len(part.faces) for part in self._parts])
        offsets = self._points[:, 1][self._faces.T]
        self._near, self._far = offsets.min(axis=0), offsets.max(axis=0)
        is_masonry = np.array([part.role is Role.MASONRY for part in self._parts])
        self._is_weight = np.array([part.role is not Role.TERRAIN for part in self._parts])
        self.masonry: Floats = self._points[np.repeat(is_masonry, sizes)]  # (n, 3) as (u, w, z)
        self.low: Floats = self.masonry.min(axis=0)
        self.high: Floats = self.masonry.max(axis=0)
        self.height = float(self.high[2] - self.low[2])
        self.tolerance = max(ROUNDING * self.height, model.noise_m)

    def traces(self, offset: float, *roles: Role) -> Iterator[Trace]:
        """The segments of each part with one of the roles. A vertex on the plane counts as in front of it."""
        hit = np.flatnonzero((self._near <= offset) & (self._far > offset))
        corners = self._points[self._faces[hit]]
        behind = corners[..., 1] > offset
        following = np.roll(behind, -1, axis=1)
        rows = np.arange(len(hit))
        entering, leaving = np.argmax(~behind & following, axis=1), np.argmax(behind & ~following, axis=1)
        # Always from the near vertex to the far one, so that two faces give the same point on their common edge.
        ends = _crossing(corners[rows, leaving - 2], corners[rows, leaving], offset)
        starts = _crossing(corners[rows, entering], corners[rows, entering - 2], offset)
        owners, firsts = np.unique(self._owner[hit], return_index=True)
        groups = np.split(np.stack([starts, ends], axis=1), firsts[1:])
        for owner, segments in zip(owners, groups, strict=False):
            if self._parts[owner].role in roles:
                yield Trace(self._parts[owner], segments)

    @cached_property
    def profile_changes(self) -> tuple[Floats, Floats, Floats]:
        """For each face that changes the outline from one plane to the next: its near and far offsets, and
        the area that it adds or removes."""
        u, z = self._points[:, 0][self._faces.T], self._points[:, 2][self._faces.T]
        area = np.abs((u[1] - u[0]) * (z[2] - z[0]) - (u[2] - u[0]) * (z[1] - z[0])) / 2
        longest = np.maximum(np.ptp(u, axis=0), np.ptp(z, axis=0))
        changing = self._is_weight[self._owner] & (area > ROUNDING * self.height * longest)
        return self._near[changing], self._far[changing], area[changing]

    def slabs(self, near: float, far: float, most: int) -> Floats:
        """Offsets that divide near..far into about `most` slabs or fewer, in each of which the outline
        changes little: at the large steps of the profile, then evenly where it changes gradually."""
        starts, ends, areas = self.profile_changes
        grain = max(2 * self.tolerance, 1e-4 * (far - near))
        inside = (ends > near + grain) & (starts < far - grain)
        starts, ends, areas = starts[inside], ends[inside], areas[inside]
        sudden = ends - starts < 0.25 * (far - near) / most
        middles = (starts + ends)[sudden] / 2
        _, step = np.unique(np.round(middles / grain), return_inverse=True)
        sizes = np.bincount(step, areas[sudden])
        places = np.bincount(step, areas[sudden] * middles) / sizes
        chosen = [near, far]
        for index in np.argsort(-sizes, kind="stable")[: 2 * most]:
            large = sizes[index] > 0.002 * areas.sum() / max(1, most / 24)
            if large and len(chosen) <= most * 0.7 and np.abs(np.subtract(chosen, places[index])).min() > 2 * grain:
                chosen.append(float(places[index]))
        limits = np.sort(chosen)
        gradual = ~sudden | (np.abs(limits[np.searchsorted(limits, starts - grain)] - ends) > 2 * grain)
        result = [limits[:1]]
        for low, high in zip(limits[:-1], limits[1:], strict=True):
            varies = np.any(gradual & (ends > low + grain) & (starts < high - grain))
            count = int(np.ceil(most * (high - low) / (far - near) - 1e-6)) if varies else 1
            result.append(np.linspace(low, high, max(count, 1) + 1)[1:])
        return np.concatenate(result)


def _crossing(near: Floats, far: Floats, offset: float) -> Floats:
    share = (offset - near[:, 1]) / (far[:, 1] - near[:, 1])
    return near[:, ::2] + share[:, None] * (far[:, ::2] - near[:, ::2])
