"""The load takedown: the masonry in small cells, and the way that each one's weight goes down to the ground."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import Bools, Floats, Ints, dot, left_of
from sections.recognition.bearings import Bearings
from sections.recognition.cells import NONE, Grid, Loads, Weighed
from sections.recognition.courses import Course, Stack
from sections.recognition.ledges import Ledges
from sections.recognition.tolerances import Grain


class Passage(IntEnum):
    """How the load on a cell leaves it."""

    RESTS = 0  # on masonry
    OVERHANGS = 1  # and turns what is beneath
    SPANS = 2  # by an arch, a vault or a lintel
    CARRIED = 3  # by a floor, a beam or a frame
    GROUND = 4
    HANGS = 5  # nothing is under or beside it


@dataclass(frozen=True, eq=False)
class Takedown:
    """The cells run from the top course down."""

    courses: Ints
    centres: Floats  # (n, 3)
    weights: Floats  # kN of masonry
    loads: Floats  # kN on its bed
    parts: Ints  # an index into the structure's masonry, or NONE where a load only passes through
    passages: Ints
    ledges: Ints  # the one that it spans to or overhangs
    below: Ints  # the cell that takes its load
    bearing_cells: Ints  # for each point load of a floor, a roof or fill, the cell that it bears on
    bearing_seats: Floats  # (n, 2): and where on it
    on_top: tuple[Loads, ...]  # for each course, what each of its cells takes from above
    on_bed: tuple[Loads, ...]  # and that with its own weight

    @cached_property
    def _runs(self) -> list[slice]:
        starts = np.flatnonzero(np.diff(self.courses, prepend=NONE, append=NONE))
        return [slice(first, last) for first, last in itertools.pairwise(starts)]

    def landings(self, targets: Bools) -> Ints:
        """For each cell, the first of the targets that its weight passes through, itself included."""
        found = np.append(np.where(targets, np.arange(len(targets)), NONE), NONE)
        for run in reversed(self._runs):
            found[run] = np.where(found[run] == NONE, found[self.below[run]], found[run])
        return found[:-1]

    @cached_property
    def feet(self) -> Ints:
        """For each cell, the one through which its weight reaches the ground."""
        return self.landings(self.passages == Passage.GROUND)

    def beneath(self, sources: Bools) -> Bools:
        """The cells that the weight of any source passes through."""
        reached = np.append(sources, False)
        for run in self._runs:
            reached[self.below[run][reached[run]]] = True
        return reached[:-1]


@dataclass(frozen=True, eq=False)
class Descent:
    """All that decides where loads go."""

    stack: Stack
    grid: Grid
    ledges: Ledges
    spanning: Bools  # for each ledge
    footings: Sequence[BaseGeometry]
    bearings: Bearings
    grain: Grain

    def takedown(self, every: Sequence[Weighed]) -> Takedown:
        nothing = Loads.at(np.empty((0, 3)), np.empty(0))
        on_top, on_bed = [nothing] * len(self.stack.courses), [nothing] * len(self.stack.courses)
        falling, sources, cell_count = nothing, np.empty(0, np.int64), 0
        floors, floor_courses = Loads.at(self.bearings.points, self.bearings.weights), self._floor_courses()
        bearing_cells, bearing_seats = np.full(len(floor_courses), NONE), floors.seats.copy()
        columns, links = [], []
        for index, course in reversed(list(enumerate(self.stack.courses))):
            own, owners, keys = every[index]
            if course.shape.is_empty:
                continue
            floor = self._seated(floors[floor_courses == index], course)
            keys = np.append(keys, self.grid.keys_of((floor + falling).seats, course))
            labels = np.unique(keys, return_inverse=True)[1]
            count = int(labels.max()) + 1
            mine, borne, fallen = np.split(labels, np.cumsum([len(owners), len(floor.seats)]))
            loads, weighed = (own + floor + falling).gathered(labels, count), own.gathered(mine, count)
            on_bed[index] = loads
            on_top[index] = replace((floor + falling).gathered(labels[len(mine) :], count), seats=loads.seats)
            links.append((sources, fallen + cell_count))
            bearing_cells[floor_courses == index] = borne + cell_count
            bearing_seats[floor_courses == index] = floor.seats
            parts = np.full(count, NONE)
            parts[mine[owners != NONE]] = owners[owners != NONE]
            plan = np.where(weighed.weights[:, None] > 0, weighed.seats, loads.seats)
            centres = np.column_stack([plan, np.full(count, (course.low + course.high) / 2)])
            falling, passages, ledges = self._passed_down(loads, index)
            sources = np.flatnonzero(passages != Passage.GROUND)
            falling, sources = falling[sources], sources + cell_count
            columns.append((np.full(count, index), centres, weighed.weights, loads.weights, parts, passages, ledges))
            cell_count += count
            shapely.destroy_prepared([course.shape, *course.bodies])  # their indexes are larger than the cells
        below = np.full(cell_count, NONE)
        for cells, takers in links:
            below[cells] = takers
        courses, centres, weights, pressing, parts, passages, ledges = map(np.concatenate, zip(*columns, strict=True))
        return Takedown(
            courses, centres, weights, pressing, parts, passages, ledges,
            below, bearing_cells, bearing_seats, tuple(on_top), tuple(on_bed),
        )  # fmt: skip

    def _floor_courses(self) -> Ints:
        """The course that each point load rests on: the first beneath it, or NONE if it lies on the ground."""
        points = self.bearings.points
        starts, found = self.stack.index_at(points[:, 2] - self.grain.blur), np.full(len(points), NONE)
        for index in range(len(self.stack.courses) - 1, -1, -1) if len(points) else ():
            waiting = np.flatnonzero((found == NONE) & (starts >= index))
            course = self.stack.courses[index]
            # A floor that abuts a wall is a hair outside it.
            near = shapely.dwithin(course.shape, shapely.points(points[waiting, :2]), self.grain.joint)
            found[waiting[course.holds(points[waiting]) | (near & (starts[waiting] <= index + 1))]] = index
        return found

    def _seated(self, loads: Loads, course: Course) -> Loads:
        """A floor stops the wall that it bears on from turning in under it, so its weight acts in the wall's middle."""
        if not len(loads.seats):
            return loads
        nearest = KDTree(course.rim.middles).query(loads.seats)[1]
        return self._centred(loads, loads.seats, course, nearest)

    def _centred(self, loads: Loads, seats: Floats, course: Course, stretches: Ints) -> Loads:
        """The loads as acting on the masonry behind some stretches of a rim, whatever their arms across those."""
        normals, middles = course.rim.normals[stretches], course.rim.middles[stretches]
        depths = np.maximum(
            np.minimum(course.depths[stretches] / 2, 2 * self.grain.cell), dot(middles - seats, normals)
        )
        seats = seats - (dot(seats - middles, normals) + depths)[:, None] * normals
        arms = dot(loads.moments[:, :2] - seats * loads.weights[:, None], normals)
        moments = loads.moments - np.pad(arms[:, None] * normals, ((0, 0), (0, 1)))
        return Loads(seats, loads.weights, moments, loads.overhangs - dot(loads.overhangs, normals)[:, None] * normals)

    def _passed_down(self, loads: Loads, index: int) -> tuple[Loads, Ints, Ints]:
        """The loads as they arrive on the next course, with each one's passage and ledge."""
        course, ledges, reach = self.stack.courses[index], self.ledges, self.grain.course
        lower = next((each for each in self.stack.courses[:index][::-1] if not each.shape.is_empty), None)
        passages, taken = np.full(len(loads.seats), Passage.GROUND), np.full(len(loads.seats), NONE)
        if lower is None:
            return loads, passages, taken
        passages[:] = Passage.HANGS
        passages[self.stack.courses[index - 1].holds(loads.seats)] = Passage.RESTS
        loose = np.flatnonzero(passages == Passage.HANGS)
        footing = self.footings[index]
        passages[loose[shapely.dwithin(footing, shapely.points(loads.seats[loose]), self.grain.blur)]] = Passage.GROUND
        loose = np.flatnonzero(passages == Passage.HANGS)
        passages[loose[self.bearings.carry(loads.seats[loose], course.low, reach)]] = Passage.CARRIED
        own = ledges.on(index - 1)
        own = own[~shapely.dwithin(footing, shapely.points(ledges.middles[own]), 2 * self.grain.blur)]
        loose = np.flatnonzero(passages == Passage.HANGS)
        if len(own) and len(loose):
            bodies, seat_bodies = course.body_at(ledges.middles[own]), course.body_at(loads.seats[loose])
            apart = 10 * course.reach  # so that a load never crosses the air to another body
            tree = KDTree(np.column_stack([ledges.middles[own], apart * bodies]))
            distances, nearest = tree.query(np.column_stack([loads.seats[loose], apart * seat_bodies]))
            # A sliver beside a face that is not quite plumb has nothing to do with a ledge far off.
            is_far = distances > ledges.projections[own[nearest]] + 2 * self.grain.cell
            is_far[is_far] = self._grazes(loads.seats[loose[is_far]], index)
            found = (distances < apart) & ~is_far
            taken[loose[found]] = own[nearest[found]]
            passages[loose[found]] = np.where(self.spanning[own[nearest[found]]], Passage.SPANS, Passage.OVERHANGS)
        loose = np.flatnonzero(passages == Passage.HANGS)
        passages[loose[self._grazes(loads.seats[loose], index)]] = Passage.OVERHANGS
        loads = self._overhung(loads, own[~self.spanning[own]], index)
        moving = np.flatnonzero((passages != Passage.RESTS) & (passages != Passage.GROUND))
        return self._moved(loads, moving, passages[moving], taken[moving], lower), passages, taken

    def _grazes(self, seats: Floats, index: int) -> Bools:
        """Whether each lies only a hair outside the course beneath."""
        beneath = self.stack.courses[index - 1].shape
        return np.asarray(shapely.dwithin(beneath, shapely.points(seats), self.grain.course / 2))

    def _overhung(self, loads: Loads, own: Ints, index: int) -> Loads:
        """All the wall over an overhang stands that much nearer to the edge of its bed."""
        ledges, lower = self.ledges, self.stack.courses[index - 1]
        tips = ledges.middles[own] + 0.9 * (ledges.tips[own] - ledges.middles[own])
        own = own[~self.bearings.carry(tips, lower.high, self.grain.course)]
        if not len(own):
            return loads
        normals, depths = ledges.normals[own], ledges.depths[own]
        ledge, load = in_slices(ledges.ends[own], normals, ledges.projections[own], depths, loads.seats)
        steps = ledges.projections[own, None] * normals
        shifts = np.column_stack([np.bincount(load, column, len(loads.seats)) for column in steps[ledge].T])
        return Loads(loads.seats, loads.weights, loads.moments, loads.overhangs + shifts * loads.weights[:, None])

    def _moved(self, loads: Loads, moving: Ints, passages: Ints, taken: Ints, lower: Course) -> Loads:
        if not len(moving):
            return loads
        rim, moved = lower.rim, loads[moving]
        stretches = KDTree(rim.middles).query(moved.seats)[1]
        stretches[taken != NONE] = self.ledges.stretches[taken[taken != NONE]]
        along, half = left_of(rim.normals[stretches]), 0.49 * rim.lengths[stretches]
        seats = (
            rim.middles[stretches] + dot(moved.seats - rim.middles[stretches], along).clip(-half, half)[:, None] * along
        )
        centred = self._centred(moved, seats, lower, stretches)
        # What a beam carries, or what hangs from above, turns nothing beneath it.
        free = ((passages == Passage.CARRIED) | (passages == Passage.HANGS))[:, None]
        centred.moments[:, :2] = np.where(free, centred.seats * moved.weights[:, None], centred.moments[:, :2])
        turning = (passages == Passage.OVERHANGS)[:, None]
        result = loads[np.arange(len(loads.seats))]
        inward = np.minimum(lower.depths[stretches] / 2, self.grain.cell / 2)[:, None] * rim.normals[stretches]
        result.seats[moving] = np.where(turning, seats - inward, centred.seats)
        result.moments[moving] = np.where(turning, moved.moments, centred.moments)
        result.overhangs[moving] = np.where(turning, moved.overhangs, centred.overhangs * ~free)
        return result


def in_slices(ends: Floats, normals: Floats, ahead: Floats, behind: Floats, points: Floats) -> tuple[Ints, Ints]:
    """Pairs of a stretch of rim and a point that lies in the slice of wall across it."""
    front, back = (ends + (size[:, None] * normals)[:, None] for size in (ahead, -behind))
    slices = shapely.polygons(np.concatenate([front, back[:, ::-1]], axis=1))
    stretch, point = shapely.STRtree(shapely.points(points)).query(slices)
    offsets, runs = points[point] - ends[stretch, 0], (ends[:, 1] - ends[:, 0])[stretch]
    share, depth = dot(offsets, runs) / dot(runs, runs), dot(offsets, normals[stretch])
    inside = (share >= 0) & (share < 1) & (depth <= ahead[stretch]) & (depth >= -behind[stretch])
    return stretch[inside], point[inside]
