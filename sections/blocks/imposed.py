"""The loads that reach a section from outside its own masonry: floors, roofs, and other parts that rest on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from sections.maths.geometry import Bools, Floats, Ints
from sections.model import Part, Role
from sections.recognition.bays import Bay
from sections.recognition.cells import NONE
from sections.recognition.spans import SpanKind
from sections.recognition.tolerances import SAME_FACE


@dataclass(frozen=True, eq=False)
class Imposed:
    role: Role
    points: Floats  # (n, 2) in the section
    weights: Floats
    parts: tuple[Part, ...] = ()


class Carried:
    """Each weight is followed down the load takedown, and counts if it lands on the section's strip."""

    def __init__(self, bay: Bay) -> None:
        self.bay = bay

    @cached_property
    def _own(self) -> Bools:
        """The cells that are the section's own masonry, all along its wing."""
        bay, centres = self.bay, self.bay.structure.takedown.centres
        own = _in_wing(bay, centres) & _on_its_supports(bay)
        own[own] = bay.in_line(centres[own], bay.structure.grain.joint)
        return own

    @cached_property
    def _landings(self) -> Ints:
        return self.bay.structure.takedown.landings(self._own)

    def imposed(self) -> list[Imposed]:
        bay, structure = self.bay, self.bay.structure
        if bay.wing is None and bay.dome is None and not structure.model.having(Role.LOAD):
            return []
        cells, bearings, landings = structure.takedown, structure.bearings, self._landings
        lands = (landings != NONE) & bay.carries(cells.centres)[landings]
        resting = np.flatnonzero(lands & ~self._own & (cells.weights > 0) & ~structure.adrift)
        tops = np.column_stack([cells.centres[:, :2], structure.stack.tops[cells.courses] - structure.grain.blur])
        centres, places = cells.centres[resting], tops[landings[resting]]
        if bay.dome:  # pendentives and the like hang where they are
            places = np.where(bay.projected(centres)[:, :1] < bay.dome.radius, centres, places)
        else:
            outside = ~_in_wing(bay, centres) | (_spans_another_way(bay, centres) & ~bay.in_line(centres, 0.0))
            resting, places = resting[outside], places[outside]
        found = [Imposed(Role.MASONRY, bay.projected(places), cells.weights[resting])]
        own, borne = _in_wing(bay, bearings.points), cells.bearing_cells
        taken = (borne != NONE) & (landings[borne] != NONE) & np.where(own, bay.carries(bearings.points), lands[borne])
        seats = np.column_stack([cells.bearing_seats, bearings.points[:, 2]])
        places = np.where(own[:, None], np.where(bearings.laid[:, None], bearings.points, seats), tops[landings[borne]])
        for role, chosen in ((Role.LOAD, taken & bearings.of_floors), (Role.FILL, taken & ~bearings.of_floors & ~own)):
            parts = tuple(bearings.parts[index] for index in np.unique(bearings.owners[chosen]))
            found.append(Imposed(role, bay.projected(places[chosen]), bearings.weights[chosen], parts))
        return [each for each in found if len(each.weights)]

    def hangs_on_it(self, points: Floats) -> Bools:
        """For survey points in masonry beside the outline: whether it is the section's own, and no other part's."""
        if self.bay.wing is None or not len(points):
            return np.ones(len(points), bool)
        landed = self._landings[self.bay.structure.cell_at(points)] != NONE
        return np.asarray(landed & ~_spans_another_way(self.bay, points))


def _spans_another_way(bay: Bay, points: Floats) -> Bools:
    """Whether survey points lie over another wing's vault. The other webs of a cross vault are the section's own."""
    over = np.zeros(len(points), bool)
    if bay.wing is None or not len(points):
        return over
    for span in bay.structure.spans_near(points):
        if span.kind is SpanKind.DOME or abs(np.dot(span.direction, bay.section.plane.direction)) < SAME_FACE:
            u, _ = bay.projected(span.middle[None])[0]
            crossing = (
                arch.path[0, 0] < u < arch.path[-1, 0]
                and arch.path[:, 1].min() < span.crown
                and span.springing < arch.apex[1]
                for arch in bay.section.arches
            )
            if span.kind is SpanKind.DOME or not any(crossing):
                above = np.flatnonzero(points[:, 2] > span.springing)
                over[above[shapely.contains_xy(span.plan, *points[above, :2].T)]] = True
    return over


def _in_wing(bay: Bay, points: Floats) -> Bools:
    """Whether the take-off itself looks at these points."""
    inside = np.ones(len(points), bool)
    if bay.wing:
        offsets = bay.section.plane.to_frame(points)[:, 1]
        inside &= (offsets >= min(bay.wing[0], bay.strip[0])) & (offsets <= max(bay.wing[1], bay.strip[1]))
    if bay.section.window:
        places, slack = bay.projected(points)[:, 0], bay.structure.grain.joint
        inside &= (places >= bay.section.window[0] - slack) & (places <= bay.section.window[1] + slack)
    return inside


def _on_its_supports(bay: Bay) -> Bools:
    """The cells whose load goes on to the section's feet, and not down a cross wall that happens to be in line."""
    cells = bay.structure.takedown
    if bay.shells:
        return np.ones(len(cells.weights), bool)
    feet = bay.projected(cells.centres)[cells.feet, 0]
    slack, found = bay.structure.grain.cell / 2, np.zeros(len(cells.weights), bool)
    for support in bay.section.supports:
        found |= (feet > support.path[:, 0].min() - slack) & (feet < support.path[:, 0].max() + slack)
    return found
