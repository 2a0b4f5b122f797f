"""The level check: on every bed, the load must fall within the masonry that it stands on.

Each body in plan is tried as a whole, and each wall alone across its thickness, since a model does not show whether
its corners are bonded. The geometric factor is the section's: half the thickness over the resultant's offset. Only
the offset that overhangs bring counts against it, so a plumb wall at the edge of a wide plinth loses nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sections.maths.geometry import Bools, Floats, Ints, cross, dot, edges_of, left_of, length, unit
from sections.maths.parallel import each_of
from sections.model import DEFAULT_UNIT_WEIGHT
from sections.overturning.check import PROBES, Answered, Overturning, factor_of
from sections.overturning.free_bodies import FreeBodies
from sections.recognition.cells import NONE, Loads
from sections.recognition.courses import Course
from sections.recognition.structure import Structure
from sections.recognition.takedown import Passage, in_slices
from sections.recognition.tolerances import BRIDGED, ORNAMENT, RETURN, SAME_FACE
from sections.verdicts import GREATEST_FACTOR


def overturnings(
    structure: Structure, answered: Answered, by_joints: Answered, unjudged: Bools
) -> list[list[Overturning]]:
    """For each wall or body that leans or overhangs, its beds, worst first. `unjudged` cells have none.

    `answered` asks all the sections, and `by_joints` those with arches or real stones.
    """
    cells = structure.takedown
    turns = cells.landings((cells.passages == Passage.SPANS) | (cells.passages == Passage.CARRIED))
    is_over_opening = turns != NONE
    heads = np.array([course.low for course in structure.stack.courses])[cells.courses[turns]]

    def on_course(index: int) -> list[Overturning]:
        course, found = structure.stack.courses[index], list[Overturning]()
        if course.shape.is_empty or not np.any(cells.on_top[index].overhangs):
            return found
        beds = [(cells.on_top[index], course.high)]
        if course.high - course.low > 2 * structure.grain.course:
            beds.append((cells.on_bed[index], course.low))
        own = np.flatnonzero(cells.courses == index)
        for loads, level in beds:
            # A lintel has no bed: its load is checked on the jambs.
            kept = ~(is_over_opening[own] & (level - heads[own] < BRIDGED * structure.grain.scale))
            bed = _Bed(course, index, loads[kept], level, own[kept], answered)
            found += [*bed.bodies(), *bed.walls()]
        return found

    found = [each for own in each_of(on_course, range(len(structure.stack.courses))) for each in own]
    found += FreeBodies(structure, by_joints).overturnings()
    # The plans of a skin or a rough scan do not resolve a wall that is only a course or two thick.
    thinnest = 2 * structure.grain.course if structure.stack.is_rough else structure.grain.joint
    falls: list[list[Overturning]] = []
    for each in sorted(found, key=lambda each: each.factor):
        if each.thickness > thinnest and not unjudged[each.cells].any():
            fall = next((fall for fall in falls if _same_fall(fall[0], each)), None)
            if fall is None:
                falls.append(fall := [])
            fall.append(each)
    return falls


def _same_fall(worst: Overturning, other: Overturning) -> bool:
    """Another bed of the same wall or body, or of its twin in the same row."""
    if dot(worst.direction, other.direction) < (0 if worst.is_whole and other.is_whole else SAME_FACE):
        return False
    if worst.is_whole != other.is_whole and max(worst.thickness, other.thickness) > RETURN * min(
        worst.thickness, other.thickness
    ):
        return False
    apart = other.hinge.mean(axis=0) - worst.hinge.mean(axis=0)
    slope = abs(worst.offset) / (worst.centre[2] - worst.hinge[0, 2])
    return bool(abs(dot(apart[:2], worst.direction)) < worst.thickness + 2 * slope * abs(apart[2]))


@dataclass(frozen=True, eq=False)
class _Bed:
    course: Course
    index: int
    loads: Loads
    level: float
    cells: Ints
    answered: Answered

    def _is_block(self, weights: Floats, lengths: Floats) -> Bools:
        """A cornice is weight, and no block."""
        return np.asarray(weights > DEFAULT_UNIT_WEIGHT * (ORNAMENT * self.course.grain.scale) ** 2 * lengths)

    def _is_answered(self, points: Floats, normals: Floats) -> Bools:
        """A section has the last word in its own plane."""
        return self.answered(
            np.column_stack([points, np.full(len(points), (self.course.low + self.course.high) / 2)]), normals
        )

    def _found(
        self, factor: float, ends: Floats, normal: Floats, thickness: float, own: Ints, *, is_whole: bool
    ) -> Overturning:
        weight = float(self.loads.weights[own].sum())
        hinge, centre = np.column_stack([ends, [self.level] * 2]), self.loads.moments[own].sum(axis=0) / weight
        return Overturning(factor, hinge, normal, thickness, weight, centre, is_whole, self.index, self.cells[own])

    def bodies(self) -> Iterator[Overturning]:
        labels = self.course.body_at(self.loads.seats)
        sums = self.loads.gathered(labels, len(self.course.bodies))
        for body in np.flatnonzero(sums.overhangs.any(axis=1)):
            hull, weight = edges_of(self.course.bodies[body].convex_hull), sums.weights[body]
            normals, sides = -left_of(unit(hull[:, 1] - hull[:, 0])), length(hull[:, 1] - hull[:, 0])
            widths = np.ptp(normals @ hull[:, 0].T, axis=1)
            rooms = dot(hull[:, 0] - sums.moments[body, :2] / weight, normals)
            # Ledges show only the lean across each wall, which round a ring is half of it on the whole.
            share = 0.5 if self.course.bodies[body].interiors else 1.0
            factors = factor_of(rooms, normals @ sums.overhangs[body] / weight / share, widths)
            breadths = np.ptp(left_of(normals) @ hull[:, 0].T, axis=1)
            factors[~self._is_block(np.full(len(sides), weight), breadths)] = np.inf
            own = np.flatnonzero(labels == body)
            if len(low := np.flatnonzero(factors < GREATEST_FACTOR)):
                seats = self.loads.seats[own[np.linspace(0, len(own) - 1, PROBES).astype(int)]]
                shown = self._is_answered(np.tile(seats, (len(low), 1)), normals[low].repeat(PROBES, axis=0))
                factors[low[shown.reshape(-1, PROBES).mean(axis=1) > 0.5]] = np.inf
            if factors[edge := factors.argmin()] < GREATEST_FACTOR:
                yield self._found(
                    float(factors[edge]), hull[edge], normals[edge], float(widths[edge]), own, is_whole=True
                )

    def walls(self) -> Iterator[Overturning]:
        rim, loads, thicknesses = self.course.rim, self.loads, self.course.thicknesses
        stretch, load = in_slices(
            rim.ends, rim.normals, np.full(len(thicknesses), self.course.grain.blur), thicknesses, loads.seats
        )
        terms = (
            loads.weights[load],
            dot(rim.middles[stretch] * loads.weights[load, None] - loads.moments[load, :2], rim.normals[stretch]),
            dot(loads.overhangs[load], rim.normals[stretch]),
            loads.moments[load, 2] - self.level * loads.weights[load],
        )
        sums = np.array([np.bincount(stretch, term, len(thicknesses)) for term in terms], dtype=float)
        leaning = np.bincount(rim.faces, sums[2].clip(0)) > self.course.grain.blur * np.bincount(rim.faces, sums[0])
        for face in np.flatnonzero(leaning).tolist():
            own = rim.in_order(face)
            if (worst := self._worst_length(own, sums[:, own])) is not None:
                factor, part = worst
                normal = unit(rim.lengths[part] @ rim.normals[part])
                ends = np.array([rim.ends[part[0], 0], rim.ends[part[-1], 1]])
                thickness = float(np.average(thicknesses[part], weights=rim.lengths[part]))
                yield self._found(
                    factor, ends, normal, thickness, np.unique(load[np.isin(stretch, part)]), is_whole=False
                )

    def _worst_length(self, own: Ints, sums: Floats) -> tuple[float, Ints] | None:
        """Along one face. A load spreads at one in one, so a length of wall as long as it is high falls together."""
        rim, thicknesses = self.course.rim, self.course.thicknesses[own]
        weights, rooms, overhangs, heights = sums
        normals, sizes = rim.normals[own], rim.lengths[own]
        if cross(normals[:-1], normals[1:]).sum() < -np.pi / 4 or weights.sum() <= 0:
            return None  # a hollow face is an arch in plan
        if sizes.sum() < np.median(thicknesses) * (1 - 1e-3):
            return None  # the end of a wall, which falls only with the whole body
        places = np.cumsum(sizes) - sizes / 2
        reach = max(heights.sum() / weights.sum(), float(np.median(thicknesses)))
        # Near a buttress or a return wall on this side, the bed runs out to its toe.
        for end, apart in ((0, places), (-1, sizes.sum() - places)):
            held = np.minimum(rooms + weights * self._prop_at(own, end), weights * thicknesses / 2)
            rooms = np.where(apart < 2 * reach, np.maximum(rooms, held), rooms)
        middles = places.clip(min(reach, places.mean()), max(sizes.sum() - reach, places.mean()))
        first, last = (np.searchsorted(places, middles + side * reach) for side in (-1, 1))
        terms = np.array([weights, rooms, overhangs, weights * thicknesses, sizes])
        running = np.pad(np.cumsum(terms, axis=1), ((0, 0), (1, 0)))
        weight, *moments, size = running[:, last] - running[:, first]
        room, overhang, thickness = np.array(moments) / weight.clip(1e-300)
        factors = np.where(weight > 0, factor_of(room, overhang, thickness), np.inf)
        factors[~self._is_block(weight, size)] = np.inf
        if factors.min() < GREATEST_FACTOR:
            inner = rim.middles[own] - normals * np.minimum(thicknesses / 2, self.course.grain.cell / 2)[:, None]
            shown = np.append(0, np.cumsum(self._is_answered(inner, normals)))
            factors[shown[last] > shown[first]] = np.inf
        worst = int(factors.argmin())
        return (float(factors[worst]), own[first[worst] : last[worst]]) if factors[worst] < GREATEST_FACTOR else None

    def _prop_at(self, own: Ints, end: int) -> float:
        """How far the masonry projects from one end of a face."""
        rim = self.course.rim
        neighbour = rim.following[own[-1]] if end else int(np.flatnonzero(rim.following == own[0])[0])
        if dot(rim.normals[neighbour], rim.normals[own[end]]) > SAME_FACE:
            return 0.0
        corners = rim.ends[rim.faces == rim.faces[neighbour]] - rim.middles[own[end]]
        return max(float((corners @ rim.normals[own[end]]).max()), 0.0)
