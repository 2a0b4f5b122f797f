"""A structure as a stack of level courses, each with one plan."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.cutting.faces import unite
from sections.cutting.levels import solid_plans, stacked_plans
from sections.cutting.slicing import Slicer
from sections.maths.geometry import (
    Bools,
    Floats,
    Ints,
    Obstacles,
    left_of,
    length,
    numbered,
    polygons_of,
    tidied,
    unit,
)
from sections.maths.graphs import groups
from sections.maths.parallel import each_of
from sections.model import Part, Role
from sections.recognition.packing import packed_plans
from sections.recognition.pieces import Pieces
from sections.recognition.tolerances import MOST, RETURN, SAME_FACE, Grain
from sections.survey.sampling import area_vectors

MOST_FACES = 20_000  # of a rough mesh in which thin shells are looked for
PROBES = 400  # of the thickness of sloping shells


@dataclass(frozen=True, eq=False)
class Rim:
    """The boundary of a plan in short stretches, in order round each ring, with the masonry on their left."""

    ends: Floats  # (n, 2, 2)
    normals: Floats  # (n, 2), outward
    bodies: Ints  # the polygon that each bounds
    following: Ints  # the next round the ring
    lines: Floats  # (m, 2, 2): its straight edges
    on_line: Ints  # the one that each stretch is part of

    @cached_property
    def middles(self) -> Floats:
        return np.asarray(self.ends.mean(axis=1))

    @cached_property
    def lengths(self) -> Floats:
        return length(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def faces(self) -> Ints:
        """A label for each run between two corners."""
        smooth = np.flatnonzero((self.normals * self.normals[self.following]).sum(axis=1) > SAME_FACE)
        return groups(len(self.ends), smooth, self.following[smooth])

    def in_order(self, face: int) -> Ints:
        """The stretches of a face from end to end, though its ring may start in the middle of it."""
        own = np.flatnonzero(self.faces == face)
        return np.roll(own, -int(np.argmax(~np.isin(own, self.following[own]))))


@dataclass(frozen=True, eq=False)
class Course:
    low: float
    high: float
    shape: BaseGeometry  # with joints closed, and pockets and floor bearings packed
    pieces: Pieces  # the masonry itself
    grain: Grain
    bare: BaseGeometry | None = None  # the shape without the empty pockets, if it has any
    open_beds: tuple[BaseGeometry, ...] = ()  # empty gaps right through, which are taken to carry what is over them

    @cached_property
    def bodies(self) -> list[shapely.Polygon]:
        return list(shapely.orient_polygons(polygons_of(self.shape)))

    def holds(self, points: Floats) -> Bools:
        shapely.prepare(self.shape)
        return np.asarray(shapely.intersects_xy(self.shape, points[..., 0], points[..., 1]))

    def body_at(self, points: Floats) -> Ints:
        """The body that holds each point, or is nearest to it."""
        if len(self.bodies) == 1:
            return np.zeros(len(points), np.int64)
        shapely.prepare(self.bodies)
        found, order = np.full(len(points), -1), np.argsort(points[:, 0])
        bodies = np.array(self.bodies, dtype=object)
        bounds = shapely.bounds(bodies)
        first, last = np.searchsorted(points[order, 0], bounds[:, ::2]).T
        body, rank = numbered(last - first)
        near = order[first[body] + rank]
        level = (points[near, 1] >= bounds[body, 1]) & (points[near, 1] <= bounds[body, 3])
        body, near = body[level], near[level]
        inside = shapely.intersects_xy(bodies[body], *points[near].T)
        found[near[inside]] = body[inside]
        if np.any(outside := found < 0):
            found[outside] = shapely.STRtree(self.bodies).nearest(shapely.points(points[outside]))
        return found

    @cached_property
    def _edges(self) -> tuple[Floats, Ints, Ints]:
        rings, body = shapely.get_rings(np.asarray(self.bodies, dtype=object), return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        real = (ring[:-1] == ring[1:]) & np.any(points[:-1] != points[1:], axis=1)
        return np.stack([points[:-1], points[1:]], axis=1)[real], ring[:-1][real], body[ring[:-1][real]]

    @cached_property
    def boundary(self) -> Obstacles:
        return Obstacles(self._edges[0])

    @cached_property
    def rim(self) -> Rim:
        edges, rings, bodies = self._edges
        runs = edges[:, 1] - edges[:, 0]
        counts = np.ceil(length(runs) / self.grain.cell - 1e-6).astype(np.int64).clip(1)
        edge, rank = numbered(counts)
        shares = (rank[:, None] + [0, 1]) / counts[edge, None]
        ring, following = rings[edge], np.arange(len(edge)) + 1
        last = np.append(ring[1:] != ring[:-1], True)[: len(ring)]
        following[last] = np.searchsorted(ring, ring[last])
        ends = edges[edge, :1] + shares[..., None] * runs[edge, None]
        return Rim(ends, -left_of(unit(runs))[edge], bodies[edge], following, edges, edge)

    @cached_property
    def reach(self) -> float:
        """Further than any ray can run in the plan."""
        left, bottom, right, top = self.shape.bounds
        return 2 * float(np.hypot(right - left, top - bottom))

    @cached_property
    def depths(self) -> Floats:
        """How far the masonry runs on behind each stretch of the rim."""
        rim = self.rim
        depths = self.boundary.cast(rim.middles, -rim.normals, self.reach, self.grain.blur / 10)[0]
        return np.where(np.isfinite(depths), depths, 0.0)

    @cached_property
    def thicknesses(self) -> Floats:
        """The same, but where a return wall or a buttress lies behind a face, the thickness of that face's own wall."""
        faces = self.rim.faces
        order = np.lexsort((self.depths, faces))
        before = np.cumsum(self.rim.lengths[order])
        totals = np.bincount(faces, self.rim.lengths)
        usual = self.depths[order][np.searchsorted(before, np.cumsum(totals) - 0.75 * totals)][faces]
        return np.where(self.depths > RETURN * usual, usual, self.depths)


@dataclass(frozen=True, eq=False)
class Stack:
    courses: tuple[Course, ...]  # from the bottom up
    lacking: tuple[tuple[shapely.Polygon, str], ...] = ()  # places in plan that the survey does not show well enough
    is_rough: bool = False  # the plans are built up from upright cuts, or from a noisy surface

    @cached_property
    def tops(self) -> Floats:
        return np.array([course.high for course in self.courses])

    def is_surveyed(self, plan: BaseGeometry) -> bool:
        return bool(sum((place & plan).area for place, _ in self.lacking) <= (1 - MOST) * plan.area)

    def depth_over(self, point: Floats, first: int) -> float:
        """How far the masonry goes up without a break at a point in plan, from the bottom of a course."""
        solid = itertools.takewhile(lambda course: course.holds(point), self.courses[first:])
        return sum(course.high - course.low for course in solid)

    def index_at(self, levels: Floats) -> Ints:
        return np.searchsorted(self.tops, levels).clip(0, len(self.courses) - 1).astype(np.int64)


def stack_of(slicer: Slicer, grain: Grain) -> Stack:
    """The slicer cuts across the structure, for masonry that only upright cuts can read."""
    model, parts = slicer.model, slicer.model.having(Role.MASONRY)
    is_scanned = bool(model.one_faced or slicer.spacing)
    probes = np.linspace(slicer.low[2], slicer.high[2], 14)[1:-1] + grain.blur * np.pi
    # The objects of a mesh may close each other, so they are read together or not at all.
    is_skin = is_scanned or any(not part.element_id for part in solid_plans(parts, probes.tolist())[1])
    limits = course_limits(parts, grain, is_rough=is_skin or bool(model.scatter_m))
    levels = mid_levels(limits)
    plans, unclosed = ([[] for _ in levels], set(parts)) if is_skin else solid_plans(parts, levels.tolist())
    is_skin |= any(not part.element_id for part in unclosed)
    lacking = []
    if is_skin:
        plans, slabs = stacked_plans(slicer, levels, grain.course)
        # Wider than the survey, since a lone face is drawn as a band behind it.
        sides = np.array([[slicer.low[0] - slicer.height, 0.0], [slicer.high[0] + slicer.height, 0.0]])
        corners = [(np.concatenate([slicer.plane.to_survey(sides, w) for w in slab]), why) for slab, why in slabs]
        lacking = [(shapely.multipoints(each[:, :2]).convex_hull, why) for each, why in corners]
    elif unclosed:
        slicer = Slicer(replace(model, parts=tuple(part for part in parts if part in unclosed)), slicer.plane)
        more, _ = stacked_plans(slicer, levels, grain.course)
        plans = [[*new, *(p for p in plan if p.part not in unclosed)] for plan, new in zip(plans, more, strict=True)]
    smoothing = max(
        grain.blur / 2, grain.course / np.sqrt(2) + grain.blur if is_skin else 0.0
    )  # the steps between slabs
    shapes = each_of(lambda plan: tidied(unite([piece.shape for piece in plan], grain.joint), smoothing), plans)
    packed = packed_plans(shapes, limits, model.having(Role.LOAD, Role.FRAME), grain)
    courses = (
        Course(low, high, each.shape, Pieces(plan), grain, each.bare, each.open_beds)
        for (low, high), each, plan in zip(itertools.pairwise(limits.tolist()), packed, plans, strict=True)
    )
    return Stack(tuple(courses), tuple(lacking), is_skin or bool(model.scatter_m))


def mid_levels(limits: Floats) -> Floats:
    """A hair off the middle of each course, where the vertices of a regular shape tend to lie."""
    return np.asarray(limits[:-1] + 0.50137 * np.diff(limits))


def course_limits(parts: Sequence[Part], grain: Grain, *, is_rough: bool = False) -> Floats:
    """Levels between which the plan changes little: at the level faces, largest first, and evenly where faces slope."""
    bottom, top = (extreme([extreme(part.vertices[:, 2]) for part in parts]) for extreme in (np.min, np.max))
    even = np.linspace(bottom, top, int(np.ceil((top - bottom) / grain.course)) + 1)
    if is_rough and sum(len(part.faces) for part in parts) > MOST_FACES:
        return even
    corners = np.concatenate([part.vertices[part.faces] for part in parts])
    vectors = area_vectors(corners)
    if is_rough:
        return _through_thin_shells(even, corners, vectors, grain)
    lows, highs, areas = corners[..., 2].min(axis=1), corners[..., 2].max(axis=1), np.abs(vectors[:, 2])
    changing = areas > 1e-4 * np.linalg.norm(vectors, axis=1)
    level = changing & (highs - lows < grain.blur)
    _, step = np.unique(np.round((lows[level] - bottom) / grain.blur), return_inverse=True)
    sizes = np.bincount(step, areas[level])
    steps = [float(bottom), float(top)]
    for size, place in sorted(zip(sizes, np.bincount(step, (areas * lows)[level]) / sizes, strict=True), reverse=True):
        is_slab = size > (1 - MOST) * sizes.max()  # which must have a course, however thin it is
        if np.abs(np.subtract(steps, place)).min() > (grain.joint if is_slab else grain.course) / 2:
            steps.append(float(place))
    lows, highs = lows[changing & ~level], highs[changing & ~level]
    limits = [np.array([bottom])]
    for low, high in itertools.pairwise(sorted(steps)):
        sloping = np.minimum(highs, high) - np.maximum(lows, low) > grain.blur
        if sloping.any():
            start, end = max(low, lows[sloping].min()), min(high, highs[sloping].max())
            start, end = (low if start - low < grain.course else start), (high if high - end < grain.course else end)
            # A shallow arch is lower than a few courses, and must not pass for a lintel.
            count = max(np.ceil((end - start) / grain.course - 1e-6), min(8, 4 * (end - start) // grain.course), 1)
            limits.append(np.linspace(start, end, int(count) + 1))
        limits.append(np.array([high]))
    return _through_thin_shells(np.unique(np.concatenate(limits)), corners, vectors, grain)


def _through_thin_shells(every: Floats, corners: Floats, vectors: Floats, grain: Grain) -> Floats:
    thin, pitch = _thin_shells(corners, vectors, grain)
    has_thin = np.histogram(thin, every)[0] > 0
    counts = np.where(
        np.convolve(has_thin, [1, 1, 1])[1:-1] > 0, np.ceil(np.minimum(np.diff(every), grain.course) / pitch), 1
    )
    course, rank = numbered(counts.astype(np.int64))
    return np.append(every[course] + np.diff(every)[course] * rank / counts[course], every[-1])


def _thin_shells(corners: Floats, vectors: Floats, grain: Grain) -> tuple[Floats, float]:
    """Levels at which a shell is so thin that one course would not rest on the next, and a height that would."""
    sizes = np.linalg.norm(vectors, axis=1)
    gentle = np.flatnonzero((np.abs(vectors[:, 2]) > 0.5 * sizes) & (np.abs(vectors[:, 2]) < 0.9999 * sizes))
    if len(gentle) < 4:
        return np.empty(0), grain.course
    running = np.cumsum(sizes[gentle])
    probes = corners[gentle[np.searchsorted(running, np.linspace(0, running[-1], PROBES + 2)[1:-1])]].mean(axis=1)
    face, probe = shapely.STRtree(shapely.points(probes[:, :2])).query(
        shapely.polygons(corners[gentle, :, :2]), "intersects"
    )
    face = gentle[face]
    apart = np.abs(((probes[probe] - corners[face, 0]) * vectors[face]).sum(axis=1) / vectors[face, 2])
    depths = np.full(PROBES, np.inf)
    np.minimum.at(depths, probe[apart > grain.joint], apart[apart > grain.joint])
    thin = depths < 1.25 * grain.course
    if thin.mean() < 0.02:
        return np.empty(0), grain.course
    return probes[thin, 2], max(0.8 * float(np.percentile(depths[thin], 20)), grain.course / 4)
