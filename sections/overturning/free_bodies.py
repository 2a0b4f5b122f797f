"""The level check on the masonry that really touches: all that comes away over a bed must stand on what is left of it.

The takedown follows each load straight down, through pockets that it takes as packed. That hides a slot which slopes
or steps. Here no pocket is packed, and a lip that hangs below the bed goes with the body that it hangs from.
Only a section of arches or real stones overrules it, since a gap there may be a wide joint that carries thrust.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from sections.maths.geometry import Bools, Floats, Ints, dot, edges_of, left_of, polygons_of, unit
from sections.maths.graphs import groups
from sections.overturning.check import PROBES, Answered, Overturning, factor_of, least_block
from sections.recognition.bodies import Bodies
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure
from sections.recognition.takedown import Passage
from sections.recognition.tolerances import PACKING
from sections.verdicts import GREATEST_FACTOR


class FreeBodies:
    def __init__(self, structure: Structure, answered: Answered) -> None:
        self.answered = answered
        self.structure, self.cells, stack = structure, structure.takedown, structure.stack
        courses = (each if each.bare is None else replace(each, shape=each.bare) for each in stack.courses)
        self.bodies = Bodies(replace(stack, courses=tuple(courses)))
        self._is_packed = np.array([each.bare is not None for each in stack.courses])

    def overturnings(self) -> Iterator[Overturning]:
        if not self._is_packed.any() and not np.any(self.cells.passages == Passage.HANGS):
            return
        courses, (lower, upper) = self.bodies.courses, self._contacts
        for index in range(1, len(self._is_packed)):
            beneath = groups(len(courses), *self._contacts[:, courses[upper] < index])
            is_cut = (courses[upper] == index) & np.isin(beneath[lower], beneath[self._feet])
            labels = groups(len(courses), lower[~is_cut], upper[~is_cut])
            for label in np.setdiff1d(labels[upper[is_cut]], labels[np.append(self._feet, lower[is_cut])]):
                own = labels == label
                if self._is_packed[index - 1 : index + 1].any() or courses[own].min() < index:
                    yield from self._on_its_bed(own, index, self._contacts[:, is_cut & own[upper]])

    @cached_property
    def _contacts(self) -> Ints:
        """(2, n): each body, and one that rests on it."""
        return np.concatenate(self.bodies.resting, axis=1)

    def _bodies_at(self, places: Floats, courses: Ints) -> Ints:
        found = np.full(len(places), NONE)
        for index in np.unique(courses).tolist():
            if (course := self.bodies.stack.courses[index]).bodies:
                found[courses == index] = self.bodies.firsts[index] + course.body_at(places[courses == index, :2])
        return found

    @cached_property
    def _feet(self) -> Ints:
        """The bodies that stand on the ground, a floor or a frame."""
        own = np.isin(self.cells.passages, (Passage.GROUND, Passage.CARRIED))
        return np.setdiff1d(self._bodies_at(self.cells.centres[own], self.cells.courses[own]), [NONE])

    @cached_property
    def _cell_bodies(self) -> Ints:
        return self._bodies_at(self.cells.centres, self.cells.courses)

    @cached_property
    def _sums(self) -> Floats:
        """(n, 4): the weight of each body, with the floors that bear on it, and its three moments."""
        cells, bearings = self.cells, self.structure.bearings
        borne = cells.bearing_cells != NONE
        seats = np.column_stack([cells.bearing_seats, bearings.points[:, 2]])[borne]
        weights, points = np.append(cells.weights, bearings.weights[borne]), np.vstack([cells.centres, seats])
        bodies = np.append(self._cell_bodies, self._cell_bodies[cells.bearing_cells[borne]]) + 1
        terms = (weights, *(weights * points.T))
        return np.column_stack([np.bincount(bodies, each, len(self.bodies.courses) + 1)[1:] for each in terms])

    def _on_its_bed(self, own: Bools, index: int, contacts: Ints) -> Iterator[Overturning]:
        """`own` are the bodies that come away, and `contacts` those across the bed under a course."""
        grain, stack, shapes = self.structure.grain, self.bodies.stack, self.bodies.shapes
        level = stack.courses[index].low
        if not (patches := polygons_of(shapely.geometrycollections(shapely.intersection(*shapes[contacts])))):
            return
        hull = edges_of(shapely.multipolygons(patches).convex_hull)
        normals = -left_of(unit(hull[:, 1] - hull[:, 0]))
        near = own & (self.bodies.courses <= stack.index_at(np.array(level + PACKING * grain.scale)))
        corners = shapely.get_coordinates(shapely.geometrycollections(shapes[near]).convex_hull)
        overhangs = (normals @ corners.T).max(axis=1) - dot(hull[:, 0], normals)
        if overhangs.max() < grain.joint or (sums := self._sums[own].sum(axis=0))[0] < least_block(grain):
            return
        centre, widths = sums[1:] / sums[0], np.ptp(normals @ hull[:, 0].T, axis=1)
        factors = factor_of(dot(hull[:, 0] - centre[:2], normals), overhangs * (overhangs >= grain.joint), widths)
        if factors[edge := factors.argmin()] >= GREATEST_FACTOR:
            return
        if not len(cells := np.flatnonzero(np.append(own, False)[self._cell_bodies] & (self.cells.courses == index))):
            return
        probes = self.cells.centres[cells[np.linspace(0, len(cells) - 1, PROBES).astype(int)]]
        if self.answered(probes, np.tile(normals[edge], (PROBES, 1))).mean() <= 0.5:
            factor, hinge = float(factors[edge]), np.column_stack([hull[edge], [level] * 2])
            yield Overturning(factor, hinge, normals[edge], float(widths[edge]), sums[0], centre, True, index, cells)
