"""The walls of a structure, each with its junctions and its loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sections.maths.geometry import Bools, Floats, Ints
from sections.maths.parallel import Shared, each_of
from sections.mechanisms.burdens import Burdens
from sections.mechanisms.elevation import Elevation
from sections.mechanisms.junctions import Junction, crossed_by, junctions_of
from sections.mechanisms.lines import Line, lines_of
from sections.mechanisms.loads import Loads
from sections.mechanisms.measuring import Surveyor
from sections.mechanisms.strips import strips_of
from sections.mechanisms.tolerances import IN_LINE, LOWEST_BLOCK, MOSTLY, fine
from sections.mechanisms.vaulting import Vaulting
from sections.recognition.bodies import Bodies
from sections.recognition.cells import NONE
from sections.recognition.courses import Stack
from sections.recognition.structure import Structure
from sections.recognition.tolerances import SAME_FACE


@dataclass(frozen=True, eq=False)
class Wall(Shared):
    """As it would fall in one sense: to the front of its elevation."""

    index: int  # by which the junctions of other walls know it
    elevation: Elevation
    junctions: tuple[Junction, ...]
    loads: tuple[Loads, ...]
    unsolved: Loads  # the weight of arches on it whose thrust is not known
    cells: Ints  # of the takedown
    foot: float  # the level at which its weight reaches the ground
    summit: float  # the top of all the masonry that it is joined to
    hinged: Bools  # for each row: false where another wall is the better reading of the same masonry
    bow: float  # how far its middle stands forward of its ends, if it is part of a curve

    @cached_property
    def turned(self) -> "Wall":
        junctions = tuple(replace(each, side=-each.side) for each in self.junctions)
        return replace(self, elevation=self.elevation.turned(), junctions=junctions, bow=-self.bow)

    def facing(self, direction: Floats) -> "Wall":
        return self if self.elevation.normal @ direction > 0 else self.turned

    @property
    def is_arch_in_plan(self) -> bool:
        """A curved wall cannot fall toward its hollow side."""
        return self.bow < -MOSTLY * MOSTLY * IN_LINE * self.elevation.thickness

    @cached_property
    def propped(self) -> Floats:
        """For each column, up to which level something stands against its front."""
        levels, places = self.elevation.props[:, 1].copy(), self.elevation.places
        for each in self.junctions:
            if each.side > 0 and not each.is_butt:
                own = (places > each.first) & (places < each.last)
                levels[own] = np.maximum(levels[own], each.top)
        return levels


def walls_of(structure: Structure, stack: Stack, burdens: Burdens, bodies: Bodies) -> dict[int, Wall]:
    grain = fine(structure.grain)
    vaulting = Vaulting(structure)
    lines = lines_of(strips_of(structure, stack, vaulting), stack, grain)
    if not lines:
        return {}
    surveyor, junctions = Surveyor(stack, vaulting, grain), junctions_of(lines, stack, grain)

    def measured(index: int) -> Wall | None:
        line, own = lines[index], junctions[index]
        elevation = surveyor.elevation(line, own)
        if elevation is None or np.ptp(elevation.levels) < max(LOWEST_BLOCK * grain.scale, line.thickness):
            return None
        cells = burdens.cells_in(elevation)
        return _wall(index, line, _weighed(elevation, cells, structure), own, cells, burdens, bodies)

    walls = {wall.index: wall for wall in each_of(measured, range(len(lines))) if wall}
    courses = stack.index_at(structure.takedown.centres[:, 2])
    readers = np.full(len(courses), NONE)  # of each cell: the largest wall that has a strip in its course
    for index, wall in reversed(walls.items()):
        readers[wall.cells[lines[index].shown[courses[wall.cells]]]] = index
    alongs = np.array([*(line.along for line in lines), [0.0, 0.0]])
    for index, wall in walls.items():
        others = readers[wall.cells]
        is_foreign = (others != index) & (np.abs(alongs[others] @ wall.elevation.along) > SAME_FACE)
        walls[index] = replace(wall, hinged=_own_rows(wall, is_foreign, structure))
    return {
        index: replace(wall, junctions=tuple(each for each in wall.junctions if _is_own(walls.get(each.other), each)))
        for index, wall in walls.items()
    }


def _is_own(other: Wall | None, junction: Junction) -> bool:
    """Whether the other wall is the better reading there, and not the footing of one that also meets this wall."""
    if other is None:
        return False
    middles = other.elevation.middles
    heights = other.elevation.heights * ((middles > junction.bottom) & (middles < junction.top))
    return bool(heights @ other.hinged > MOSTLY**2 * heights.sum())


def _own_rows(wall: Wall, is_foreign: Bools, structure: Structure) -> Bools:
    """All but those which, with the masonry above them, are nearly all in other walls."""
    cells, elevation = structure.takedown, wall.elevation
    courses, weights, stack = cells.courses[wall.cells], cells.weights[wall.cells], structure.stack
    foreign, every = (np.bincount(courses, each, len(stack.courses)) for each in (weights * is_foreign, weights))
    above = np.cumsum(foreign[::-1])[::-1] > (1 - MOSTLY**2) * np.cumsum(every[::-1])[::-1]
    return np.asarray(~(above & (foreign >= MOSTLY * every))[stack.index_at(elevation.middles)])


def _wall(
    index: int,
    line: Line,
    elevation: Elevation,
    junctions: Sequence[Junction],
    cells: Ints,
    burdens: Burdens,
    bodies: Bodies,
) -> Wall:
    corners = crossed_by(junctions, elevation.places, fine(burdens.structure.grain).cell / 2).any(axis=0)
    burden = burdens.on(elevation, cells, np.asarray(corners))
    elevation = replace(elevation, props=np.maximum(elevation.props, burden.props))
    foot, summit = ground_and_summit(burdens.structure, bodies, cells)
    bow = _bow(elevation) if line.run > line.end - line.start + line.thickness else 0.0
    foot, hinged = min(foot, float(elevation.levels[0])), np.ones(len(elevation.heights), bool)
    return Wall(index, elevation, tuple(junctions), burden.loads, burden.unsolved, cells, foot, summit, hinged, bow)


def ground_and_summit(structure: Structure, bodies: Bodies, own: Ints) -> tuple[float, float]:
    """The level at which some cells' weight reaches the ground, and the top of all that they are joined to."""
    cells = structure.takedown
    feet = cells.feet[own]
    lowest = cells.courses[feet[feet != NONE]].min(initial=cells.courses[own].min())
    return structure.stack.courses[lowest].low, bodies.top_over(cells.centres[own[cells.weights[own].argmax()]])


def _bow(wall: Elevation) -> float:
    counts = wall.solid.sum(axis=0)
    if np.count_nonzero(counts) < 3:
        return 0.0
    centres = ((wall.fronts + wall.backs) / 2 - wall.faces.mean(axis=1)[:, None] * wall.solid).sum(axis=0)
    shares = 2 * (wall.places - wall.edges[0]) / np.ptp(wall.edges) - 1
    return float(-np.polyfit(shares, centres / counts.clip(1), 2, w=np.sqrt(counts * wall.widths))[0])


def _weighed(wall: Elevation, own: Ints, structure: Structure) -> Elevation:
    """With the unit weight of the element in each cell, or else the mean of its row or of the wall."""
    cells = structure.takedown
    every = np.array([part.unit_weight for part in structure.masonry])
    own = own[cells.parts[own] != NONE]
    known = every[cells.parts[own]] if len(own) else every
    if np.ptp(known) == 0 or not len(own):
        return replace(wall, unit_weights=wall.unit_weights * known.mean())
    courses, count = structure.stack.index_at(wall.middles), len(structure.stack.courses)
    sizes = np.bincount(cells.courses[own], cells.weights[own] / known, count)
    means = np.bincount(cells.courses[own], cells.weights[own], count) / sizes.clip(1e-12)
    weights = np.where(sizes > 0, means, known.mean())[:, None] + 0 * wall.widths
    weights[cells.courses[own], wall.column_at(wall.framed(cells.centres[own])[0])] = known
    return replace(wall, unit_weights=weights[courses])
