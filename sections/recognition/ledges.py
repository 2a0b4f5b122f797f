"""Ledges: the stretches of each course's rim over which the next course projects. Every underside is made of them."""

import itertools
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import Bools, Floats, Ints, dot, left_of, length, numbered, tidied, unit
from sections.maths.graphs import groups
from sections.maths.points import PointIndex
from sections.recognition.courses import Course, Stack
from sections.recognition.tolerances import SAME_FACE

ROOF_PROBES = np.array([0.1, 0.2, 0.3, 0.7, 0.8, 0.9])  # across a gap, clear of an oculus or a skylight
ASKEW = np.tan(np.radians(15))


@dataclass(frozen=True, eq=False)
class Ledges:
    courses: Ints  # the lower of the two, in order
    stretches: Ints  # of that course's rim
    levels: Floats
    ends: Floats  # (n, 2, 2)
    normals: Floats  # (n, 2): the way that the upper course projects
    edges: Floats  # (n, 2, 2): the straight edge that each is part of
    depths: Floats  # of the masonry behind
    projections: Floats
    clearances: Floats  # across the air to the masonry opposite
    gaps: Floats  # the same, but infinite unless masonry roofs the way there

    def __len__(self) -> int:
        return len(self.courses)

    @cached_property
    def middles(self) -> Floats:
        return np.asarray(self.ends.mean(axis=1))

    @cached_property
    def lengths(self) -> Floats:
        return length(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def straight(self) -> Floats:
        return length(self.edges[:, 1] - self.edges[:, 0])

    @cached_property
    def tips(self) -> Floats:
        return np.asarray(self.middles + self.projections[:, None] * self.normals)

    @cached_property
    def bridged(self) -> Bools:
        """Whether the upper course reaches right across."""
        return np.asarray(self.projections >= self.gaps)

    @cached_property
    def index(self) -> PointIndex:
        """Of their middles."""
        return PointIndex(self.middles)

    def on(self, course: int) -> Ints:
        return np.arange(*np.searchsorted(self.courses, [course, course + 1]), dtype=np.int64)


def ledges_of(stack: Stack) -> Ledges:
    found, roof = [], shapely.Polygon()
    for index in range(len(stack.courses) - 2, -1, -1):
        lower, upper = stack.courses[index : index + 2]
        roof = tidied(roof | upper.shape, upper.grain.blur)
        if not (lower.shape.is_empty or upper.shape.is_empty):
            found.append(_between(index, lower, upper, roof))
    none, whole = np.empty(0), np.empty(0, np.int64)
    found.append(Ledges(whole, whole, none, np.empty((0, 2, 2)), np.empty((0, 2)), np.empty((0, 2, 2)), *[none] * 4))
    return Ledges(*(np.concatenate([getattr(each, field.name) for each in found[::-1]]) for field in fields(Ledges)))


def _between(index: int, lower: Course, upper: Course, roof: BaseGeometry) -> Ledges:
    rim, blur, reach = lower.rim, lower.grain.blur, lower.reach + upper.reach
    own = np.flatnonzero(upper.holds(rim.middles + blur * rim.normals) & upper.holds(rim.middles - blur * rim.normals))
    starts, normals = rim.middles[own], rim.normals[own]
    gaps = lower.boundary.cast(starts, normals, reach, blur / 10)[0]
    projections = np.minimum(upper.boundary.cast(starts, normals, reach, blur)[0], gaps)
    projections[np.isinf(projections)] = blur
    # A ring over a row of piers curves away from a ray that is square to their sides, and bridges them all the same.
    for turn in (-ASKEW, ASKEW) if len(near := np.flatnonzero((projections > gaps / 2) & (projections < gaps))) else ():
        ways = unit(normals[near] + turn * left_of(normals[near]))
        below, above = (each.boundary.cast(starts[near], ways, reach, blur)[0] for each in (lower, upper))
        projections[near] = np.where((above >= below) & (below < 2 * gaps[near]), gaps[near], projections[near])
    # A ray that runs along another ledge says nothing: the masonry there projects from that one.
    furthest = np.minimum(projections, gaps / 2)
    shapely.prepare(lower.shape)
    clear = ~shapely.dwithin(lower.shape, shapely.points(starts + furthest[:, None] * normals), 0.5 * furthest)
    across = np.where(np.isfinite(gaps), gaps, 0.0)
    probes = starts[:, None] + (across[:, None] * ROOF_PROBES)[..., None] * normals[:, None]
    shapely.prepare(roof)
    roofed = shapely.intersects_xy(roof, probes[..., 0], probes[..., 1]).mean(axis=1) > 0.5
    own = own[clear]
    return Ledges(
        np.full(len(own), index),
        own,
        np.full(len(own), lower.high),
        rim.ends[own],
        rim.normals[own],
        rim.lines[rim.on_line[own]],
        lower.depths[own],
        projections[clear],
        gaps[clear],
        np.where(roofed, gaps, np.inf)[clear],
    )


def links_of(ledges: Ledges, cell: float) -> Ints:
    """(2, m), in order: the ledges that are neighbours along one underside, up it, or across the gap at its top."""

    def near(own: Ints, places: Floats, others: Ints, sense: int) -> Ints:
        if not len(own) or not len(others):
            return np.empty((2, 0), np.int64)
        apart, nearest = KDTree(ledges.middles[others]).query(places, 4, distance_upper_bound=1.2 * cell)
        first, second = np.broadcast_to(own[:, None], apart.shape)[apart < np.inf], others[nearest[apart < np.inf]]
        return np.array([first, second])[:, sense * dot(ledges.normals[first], ledges.normals[second]) > SAME_FACE]

    links = [np.empty((2, 0), np.int64)]
    courses = [ledges.on(index) for index in range(ledges.courses.max(initial=0) + 2)]
    for own, above in itertools.pairwise(courses):
        rising = own[~ledges.bridged[own]]
        links += [near(own, ledges.middles[own], own, 1), upward := near(rising, ledges.tips[rising], above, 1)]
        tops = np.setdiff1d(own[np.isfinite(ledges.gaps[own])], upward[0])
        links.append(near(tops, ledges.middles[tops] + ledges.gaps[tops, None] * ledges.normals[tops], tops, -1))
    every = np.concatenate(links, axis=1)
    return np.asarray(every[:, np.argsort(every[0], kind="stable")])


def links_among(own: Ints, links: Ints) -> Ints:
    """Those that start at some ledges. Both are in order."""
    first = np.searchsorted(links[0], own)
    ledge, rank = numbered(np.searchsorted(links[0], own, side="right") - first)
    return np.asarray(links[:, first[ledge] + rank])


def connected(own: Ints, links: Ints) -> list[Ints]:
    """Some ledges, in order, parted into the groups that their own links join."""
    if not len(own):
        return []
    places = np.searchsorted(own, links).clip(max=len(own) - 1)
    labels = groups(len(own), *places[:, (own[places] == links).all(axis=0)])
    order = np.argsort(labels, kind="stable")
    return np.split(own[order], np.flatnonzero(np.diff(labels[order])) + 1)
