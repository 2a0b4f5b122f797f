"""Lay joints in an outline as a mason would: radial in arches, level elsewhere, none under a lintel.

Joints are laid in order of how sure they are, and one that would cross an earlier one is left out.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from sections.cutting.section import Section
from sections.cutting.soffits import Soffit, SoffitKind
from sections.geometry import (
    UP,
    Floats,
    Obstacles,
    along,
    edges_of,
    left_of,
    length,
    rings_of,
    stations,
    steepness_deg,
    turn_deg,
    unit,
)
from sections.members.assembly import Joint, JointKind

VOUSSOIRS = 72  # in a main arch: the factor is then within about 0.2 % of its limit
BURIED_VOUSSOIRS = 12  # under a tall wall, where the ring's depth is assumed and each one adds redundants
COURSES = 28  # over the whole height, besides the beds at changes of width
LEDGE = 1e-5  # of the height: how far a bed keeps from the ledge that it follows
SPRINGING_DEG = 60.0  # a steeper soffit may be built in level courses
OWN_DEPTH = 0.3  # of the span: the depth of an arch or lintel under a tall wall, which shows none


class _Laid:
    """The joints laid so far, in a grid so that a new one is tested only against its neighbours."""

    def __init__(self, cell: float) -> None:
        self.joints: list[Joint] = []
        self._cell = cell
        self._grid: dict[tuple[int, int], list[tuple[float, ...]]] = defaultdict(list)

    def _cells(self, ends: Sequence[float], margin: float) -> Iterator[tuple[int, int]]:
        (left, right), (bottom, top) = sorted(ends[::2]), sorted(ends[1::2])
        for column in range(int(left // self._cell), int(right // self._cell) + 1):
            for row in range(int((bottom - margin) // self._cell), int((top + margin) // self._cell) + 1):
                yield column, row

    def reserve(self, start: Floats, end: Floats) -> None:
        """Keep later joints from crossing this line."""
        ends = (*start.tolist(), *end.tolist())
        for cell in self._cells(ends, 0):
            self._grid[cell].append(ends)

    def lay(self, joints: Iterable[Joint], spacing: float = 0.0) -> list[Joint]:
        """Lay those that cross nothing, shortest first, keeping level ones `spacing` apart.

        Of two that are as long and cross each other neither is laid, so that a symmetric wall stays so.
        """
        before = len(self.joints)

        def size(joint: Joint) -> float:
            return round(joint.length / self._cell, 3)

        for _, alike in itertools.groupby(sorted(joints, key=size), key=size):
            lines = {joint: (*joint.start.tolist(), *joint.end.tolist()) for joint in alike}
            slanting = [ends for joint, ends in lines.items() if joint.keyed]
            for joint, ends in lines.items():
                near = {other for cell in self._cells(ends, spacing) for other in self._grid.get(cell, ())}
                blocked = any(_crosses(ends, other) or _crowds(ends, other, spacing) for other in near)
                if not blocked and not any(_crosses(ends, other) for other in slanting):
                    self.joints.append(joint)
                    self.reserve(joint.start, joint.end)
        return self.joints[before:]


def _crosses(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether two lines cross. One that merely ends on the other does not."""
    (ax, ay, bx, by), (cx, cy, dx, dy) = first, second
    skew = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx)
    if skew == 0:
        return False
    share = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / skew
    other_share = ((cx - ax) * (by - ay) - (cy - ay) * (bx - ax)) / skew
    return 1e-7 < share < 1 - 1e-7 and 1e-7 < other_share < 1 - 1e-7


def _crowds(bed: Sequence[float], other: Sequence[float], spacing: float) -> bool:
    """Whether a level bed would all but repeat another line."""
    overlap = min(bed[2], max(other[::2])) - max(bed[0], min(other[::2]))
    return overlap > 0.9 * (bed[2] - bed[0]) and max(abs(other[1] - bed[1]), abs(other[3] - bed[1])) < spacing


@dataclass(frozen=True, eq=False)
class _Wall:
    """An outline, with the ways of drawing a line through it."""

    section: Section
    boundary: Obstacles
    ledge: float

    @cached_property
    def corners(self) -> Floats:
        """(n, 2): the re-entrant corners."""
        corners = []
        for ring in rings_of(self.section.outline):
            before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
            plain = np.minimum(length(before), length(after)) > 3 * self.section.tolerance
            corners.append(ring[(turn_deg(before, after) < -20) & plain])
        return np.concatenate(corners)

    def through(self, origins: Floats, directions: Floats, stops: Obstacles | None = None) -> tuple[Floats, Floats]:
        """From points in or on the masonry to where each ray leaves it: the ends, and the outward normals there."""
        stops = stops or self.boundary
        left, bottom, right, top = self.section.outline.bounds
        runs, edges = stops.cast(origins, directions, min(right - left, 3 * (top - bottom)) + top - bottom, self.ledge)
        ends = origins + np.where(np.isfinite(runs), runs, np.nan)[:, None] * directions
        return ends, -left_of(unit(stops.edges[edges, 1] - stops.edges[edges, 0]))

    def beds_at(self, level: float) -> tuple[Floats, Floats]:
        """The (m, 2) left and right ends of the masonry at a level, and the (m, 2, 2) edges' runs at those ends."""
        edges = self.boundary.edges
        edges = edges[(edges[:, 0, 1] > level) != (edges[:, 1, 1] > level)]
        runs = edges[:, 1] - edges[:, 0]
        places = edges[:, 0, 0] + (level - edges[:, 0, 1]) / runs[:, 1] * runs[:, 0]
        order = np.argsort(places)
        return places[order].reshape(-1, 2), runs[order].reshape(-1, 2, 2)

    def bed_through(self, point: Floats) -> Joint | None:
        for left, right in self.beds_at(float(point[1]))[0]:
            if left - self.ledge <= point[0] <= right + self.ledge:
                return Joint(np.array([left, point[1]]), np.array([right, point[1]]), JointKind.BED)
        return None

    def is_buried(self, soffit: Soffit) -> bool:
        """Whether far more wall stands over a soffit than its arch or lintel would be made of."""
        middle = along(soffit.path, stations(soffit.path)[-1:] / 2)
        crown = soffit.apex[None] if soffit.kind is SoffitKind.ARCH else middle
        return bool(self.through(crown, UP)[0][0, 1] - crown[0, 1] > 2 * OWN_DEPTH * soffit.span)

    def cover(self, soffit: Soffit) -> float:
        """The depth of masonry over a soffit: the least on the upper part of its curve."""
        total = stations(soffit.path)[-1]
        places = np.clip(soffit.crown + total * np.linspace(-0.3, 0.3, 13), 0.03 * total, 0.97 * total)
        origins = along(soffit.path, places)
        depths = length(self.through(origins, _normals(soffit, places))[0] - origins)
        return float(np.nanpercentile(depths, 10)) if np.isfinite(depths).any() else 0.0


def lay_joints(section: Section, refinement: float = 1.0) -> list[Joint]:
    """The joints of a section that brings none of its own. `refinement` multiplies their number."""
    wall = _Wall(section, Obstacles(edges_of(section.outline)), LEDGE * section.height)
    laid = _Laid(section.height / 16)
    for support in section.supports:
        laid.reserve(support.path[0], support.path[-1])
    covers = {soffit: wall.cover(soffit) for soffit in section.soffits if soffit.kind is not SoffitKind.OVERHANG}
    buried = [soffit for soffit in covers if wall.is_buried(soffit)]
    course = section.height / (COURSES * refinement)

    def lay_rings(arches: Iterable[Soffit], stops: Obstacles) -> list[Joint]:
        """Lay the crowns, then the rest of each ring. Returns the joints that must wait for the beds."""
        found = [_radial_joints(wall, arch, covers[arch], refinement, stops) for arch in arches if arch.is_arched]
        laid.lay(joint for ring, _ in found for joint in ring[:1])
        laid.lay(joint for ring, _ in found for joint in ring[1:])
        return [joint for _, rest in found for joint in rest]

    backed = lay_rings((soffit for soffit in covers if soffit not in buried), wall.boundary)
    # Under a tall wall, an arch or lintel ends at a bed. Above that the wall is coursed, with a crack over the crown.
    caps = [wall.bed_through(soffit.apex + OWN_DEPTH * soffit.span * UP) for soffit in buried]
    cap_beds = laid.lay((cap for cap in caps if cap), 0.3 * course)
    cap_edges = np.array([(cap.end, cap.start) for cap in cap_beds]).reshape(-1, 2, 2)
    stops = Obstacles(np.concatenate([wall.boundary.edges, cap_edges]))
    backed += lay_rings(buried, stops)
    lintels = [soffit for soffit in covers if soffit.kind is SoffitKind.LINTEL]
    heads = {soffit: wall.through(soffit.apex[None], UP, stops)[0][0] for soffit in [*lintels, *buried]}
    for lintel in lintels:
        laid.reserve(lintel.apex - wall.ledge * UP, heads[lintel])
    ledges = laid.lay(_ledge_beds(wall), 0.05 * course)
    laid.lay(_lintel_ends(wall, lintels, heads, ledges, stops))
    laid.lay(_coursed_beds(wall, course), 0.45 * course)
    laid.lay(backed)
    cracks = (_crack(wall, heads[soffit], soffit.span, laid.joints) for soffit in buried)
    return laid.joints + [crack for crack in cracks if crack]


def _crack(wall: _Wall, start: Floats, span: float, laid: Sequence[Joint]) -> Joint | None:
    """Upward from the bed over an opening. A span higher up, a wall that goes on is bonded well enough to stop it."""
    if not np.isfinite(start).all() or not shapely.contains_xy(wall.section.outline, *(start + 3 * wall.ledge * UP)):
        return None
    end = wall.through(start[None], UP)[0][0]
    beds = [
        joint.start[1] for joint in laid if joint.kind is JointKind.BED and joint.start[0] < start[0] < joint.end[0]
    ]
    top = min((level for level in beds if start[1] + span < level < end[1] - span), default=end[1])
    return Joint(start, np.array([start[0], top]), JointKind.HEAD)


def _normals(soffit: Soffit, places: Floats) -> Floats:
    """The directions into the masonry, smoothed over a facet or two, and never across a pointed crown."""
    total = stations(soffit.path)[-1]
    facet = float(np.median(length(np.diff(soffit.path, axis=0))))
    low, high = np.zeros_like(places), np.full_like(places, total)
    if soffit.pointed:
        low, high = (
            np.where(places > soffit.crown, soffit.crown, 0),
            np.where(places > soffit.crown, total, soffit.crown),
        )
    window = min(facet * np.ceil(total / 24 / facet), total / 8)
    reach = np.clip(np.minimum(places - low, high - places), min(facet, window) / 2, window)
    chords = along(soffit.path, np.minimum(places + reach, high)) - along(soffit.path, np.maximum(places - reach, low))
    return left_of(unit(chords))


def _radial_joints(
    wall: _Wall, arch: Soffit, cover: float, refinement: float, stops: Obstacles
) -> tuple[list[Joint], list[Joint]]:
    """An arch's joints: those through its ring, and those that run on into the masonry behind."""
    total = stations(arch.path)[-1]
    count = VOUSSOIRS * refinement * np.clip(total / (0.7 * wall.section.height), 0.25, 1)
    if wall.is_buried(arch):
        count = min(count, BURIED_VOUSSOIRS * refinement)
    sides = [
        np.linspace(arch.crown, end, max(1, round(count * abs(end - arch.crown) / total)) + 1) for end in (0, total)
    ]
    places = np.concatenate([[arch.crown], *(side[1:] for side in sides if abs(side[-1] - arch.crown) > 0.01 * total)])
    places = np.clip(places, 2 * wall.ledge, total - 2 * wall.ledge)
    origins, normals = along(arch.path, places), _normals(arch, places)
    if arch.pointed:
        normals[0] = UP
    elif arch.kind is SoffitKind.FLYER:
        normals[0] = _head_direction(wall, arch, origins[0])
    ends, exits = wall.through(origins, normals, stops)
    sizes = length(ends - origins)
    resting = np.concatenate([support.path[[0, -1]] for support in wall.section.supports])
    on_support = (length(origins[:, None] - resting) < 0.2 * total / count).any(axis=1)
    level_springing = (np.minimum(places, total - places) < 3 * wall.ledge) & (steepness_deg(normals) < 10)
    ring: list[Joint] = []
    backed: list[Joint] = []
    depth = min(2 * cover, 0.5 * arch.span) if cover > 0.25 * arch.span else 2 * cover
    for index in np.flatnonzero(np.isfinite(sizes) & ~on_support & ~level_springing):
        in_ring = sizes[index] < 1.5 * cover
        keyed = sizes[index] > min(2.5 * cover, 0.45 * arch.span) or not (in_ring or exits[index, 1] > 0.3)
        joint = Joint(origins[index], ends[index], JointKind.RADIAL, depth, bool(keyed and index > 0))
        if index == 0 or not keyed:
            ring.append(joint)
        elif sizes[index] < 0.7 * arch.span or abs(ends[index, 0] - arch.apex[0]) < 0.6 * arch.span:
            # A longer one would cut through the next pier.
            backed.append(joint)
    return ring, backed


def _head_direction(wall: _Wall, flyer: Soffit, origin: Floats) -> Floats:
    """Up the face of the pier, plumb or not: toward the corner where the flyer's back meets it."""
    steps = wall.corners - origin
    steps = steps[(steps[:, 1] > 0.02 * flyer.span) & (steepness_deg(steps) > 78) & (length(steps) < flyer.span)]
    if not len(steps):
        return UP
    clear = np.array([-2 if flyer.rises_to_the_right else 2, 0]) * wall.ledge
    return unit(steps[length(steps).argmin()] + clear)


def _level_joints(wall: _Wall, level: float) -> Iterator[Joint]:
    """The beds at a level, but for those that would start on the flatter part of an arch."""
    spans, runs = wall.beds_at(level)
    shallow = (runs[..., 0] > 0) & (steepness_deg(runs) < SPRINGING_DEG)
    for (left, right), ends_shallow in zip(spans, shallow, strict=True):
        on_arch = ends_shallow.any() and any(
            arch.path[0, 0] < end < arch.path[-1, 0]
            and abs(np.interp(end, arch.path[:, 0], arch.path[:, 1]) - level) < 0.02 * arch.span
            for end in np.array([left, right])[ends_shallow]
            for arch in wall.section.arches
        )
        if not on_arch and right - left > 10 * wall.ledge:
            yield Joint(np.array([left, level]), np.array([right, level]), JointKind.BED)


def _ledge_beds(wall: _Wall) -> Iterator[Joint]:
    """A bed at each re-entrant corner and springing, on the side where the masonry is narrower."""
    points = np.concatenate([wall.corners, *(arch.path[[0, -1]] for arch in wall.section.arches)])
    for level in np.unique(np.round(points[:, 1] / wall.ledge * 4)) * wall.ledge / 4:
        places = points[np.abs(points[:, 1] - level) <= wall.ledge / 4, 0]
        for side in (2, -2):
            for bed in _level_joints(wall, float(level + side * wall.ledge)):
                if np.abs(places[:, None] - [bed.start[0], bed.end[0]]).min() < 20 * wall.ledge:
                    yield bed


def _coursed_beds(wall: _Wall, course: float) -> Iterator[Joint]:
    _, bottom, _, top = wall.section.outline.bounds
    for level in np.arange(bottom + course, top - course / 2, course):
        yield from _level_joints(wall, float(level + 7 * wall.ledge))


def _lintel_ends(
    wall: _Wall, lintels: Sequence[Soffit], heads: dict[Soffit, Floats], ledges: Sequence[Joint], stops: Obstacles
) -> Iterator[Joint]:
    """End each lintel over its bearings, so that a row of them does not act as one long tie."""
    corners = np.array([lintel.path[end] for lintel in lintels for end in (0, -1)]).reshape(-1, 2)
    seen: set[tuple[int, int]] = set()
    for lintel in lintels:
        bearing = heads[lintel][1] - lintel.apex[1]
        for corner, outward in ((lintel.path[0], -1), (lintel.path[-1], 1)):
            seats = (
                bed for bed in ledges if length((bed.start if outward > 0 else bed.end) - corner) < 30 * wall.ledge
            )
            bed = next(seats, None)
            if bed is None or not np.isfinite(bearing):
                continue
            shared = length(corners - (bed.end if outward > 0 else bed.start)).min() < 20 * wall.ledge
            if bed.length > 3 * bearing or shared:
                place = corner[0] + outward * bearing if bed.length > 3 * bearing else bed.middle[0]
                start = np.array([place, bed.start[1]])
                end = wall.through(start[None], UP, stops)[0][0]
                key = round(place / (100 * wall.ledge)), round(start[1] / (100 * wall.ledge))
                if key not in seen and end[1] - start[1] < 2 * bearing:
                    seen.add(key)
                    yield Joint(start, end, JointKind.HEAD)
