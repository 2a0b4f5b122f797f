"""Strips: the straight lengths of wall in each course, between a face and the one opposite."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from sections.maths.geometry import Bools, Floats, Ints, dot, left_of, length, unit
from sections.mechanisms.tolerances import MOSTLY, SHORTEST_FACE, THINNEST_WALL
from sections.mechanisms.vaulting import Vaulting
from sections.recognition.courses import Course, Stack
from sections.recognition.spans import SpanKind
from sections.recognition.structure import Structure
from sections.recognition.tolerances import SAME_FACE


@dataclass(frozen=True, eq=False)
class Strips:
    courses: Ints
    ends: Floats  # (n, 2, 2), of the centre line
    thicknesses: Floats
    runs: Floats  # how far its face goes on without a corner

    def __getitem__(self, chosen: Ints | Bools) -> "Strips":
        return Strips(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @cached_property
    def lengths(self) -> Floats:
        return length(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def directions(self) -> Floats:
        return unit(self.ends[:, 1] - self.ends[:, 0])

    def outlines(self, margin: float) -> np.typing.NDArray[np.object_]:
        """In plan, and longer by the margin at each end."""
        ends = self.ends + margin * np.array([[-1], [1]]) * self.directions[:, None]
        across = (left_of(self.directions) * self.thicknesses[:, None] / 2)[:, None]
        return np.asarray(shapely.polygons(np.concatenate([ends - across, (ends + across)[:, ::-1]], axis=1)))


def strips_of(structure: Structure, stack: Stack, vaulting: Vaulting) -> Strips:
    grain = structure.grain
    found = [_of_course(course, index) for index, course in enumerate(stack.courses) if not course.shape.is_empty]
    found.append(_of_arches(structure, stack))
    strips = Strips(*(np.concatenate([getattr(each, field.name) for each in found]) for field in fields(Strips)))
    # The plans of a skin or a rough scan do not resolve a wall that is thinner than a course.
    thinnest = max(THINNEST_WALL * grain.scale, grain.course * stack.is_rough)
    strips = strips[(strips.thicknesses > thinnest) & (strips.runs >= SHORTEST_FACE * strips.thicknesses - grain.blur)]
    if vaulting.is_empty:
        return strips
    levels = np.array([(course.low + course.high) / 2 for course in stack.courses])[strips.courses, None]
    sides = [
        strips.ends.mean(axis=1) + s * left_of(strips.directions) * strips.thicknesses[:, None] for s in (-0.4, 0.4)
    ]
    return strips[~np.any([vaulting.over(each, strips.directions, levels)[:, 0] for each in sides], axis=0)]


def _of_course(course: Course, index: int) -> Strips:
    """One for each straight edge that has a face opposite it: beside a sharp corner there is none."""
    rim = course.rim
    edge, counts = rim.on_line, np.bincount(rim.on_line)
    starts = np.cumsum(counts) - counts
    thicknesses = course.thicknesses[np.lexsort((course.thicknesses, edge))[starts + (counts - 1) // 2]]
    low, high = np.full((2, rim.faces.max() + 1, 2), [[[np.inf]], [[-np.inf]]])
    np.minimum.at(low, rim.faces, rim.ends.min(axis=1))
    np.maximum.at(high, rim.faces, rim.ends.max(axis=1))
    ends = rim.lines - (rim.normals[starts] * thicknesses[:, None] / 2)[:, None]
    strips = Strips(np.full(len(starts), index), ends, thicknesses, length(high - low)[rim.faces[starts]])
    behind = KDTree(rim.middles).query(rim.middles - course.depths[:, None] * rim.normals)[1]
    is_opposed = dot(rim.normals, rim.normals[behind]) < -SAME_FACE
    return strips[np.bincount(edge, is_opposed) > MOSTLY**2 * counts]


def _of_arches(structure: Structure, stack: Stack) -> Strips:
    """An arch and its piers are a wall with an opening, though no course of it may show a long face."""
    ledges, found = structure.ledges, [np.empty(0, np.int64)]
    widths = np.zeros(len(ledges))
    for span in structure.spans:
        if span.kind is SpanKind.ARCH:
            widths[span.ledges] = span.width
            found.append(span.ledges)
    own = np.concatenate(found)
    # Only where the edge is the whole depth of the arch: a curved or rough one is in many short pieces.
    across = np.zeros(len(ledges))
    for span in structure.spans:
        across[span.ledges] = np.ptp(ledges.ends[span.ledges] @ left_of(np.array(span.direction)))
    own = own[(ledges.straight[own] > MOSTLY * across[own]) & (ledges.depths[own] < widths[own])]
    middles, normals = ledges.edges[own].mean(axis=1), ledges.normals[own]
    reaches = np.column_stack([-ledges.depths[own], ledges.projections[own]])
    ends = middles[:, None] + reaches[..., None] * normals[:, None]
    courses = stack.index_at(ledges.levels[own] - structure.grain.blur)
    return Strips(courses, ends, ledges.straight[own], widths[own] + 2 * ledges.depths[own])
