"""What each wall carries: the loads that act on it, and all that the takedown leads into it from beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np
import shapely

from sections.maths.geometry import Bools, Floats, Ints, length, numbered
from sections.maths.points import PointIndex
from sections.mechanisms.elevation import Elevation
from sections.mechanisms.loads import Cause, Loads, Source, summed
from sections.mechanisms.thrusts import Thrust
from sections.mechanisms.tolerances import NARROWEST_COLUMN, fine
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure
from sections.recognition.takedown import Passage
from sections.recognition.tolerances import BRIDGED, ORNAMENT

ACROSS = 0.3  # of a thrust: with less across a wall, it comes from an arch in that wall


class Sum(IntEnum):
    """The columns of what passes through a cell."""

    WEIGHT = 0
    X = 1  # the weight's three moments
    Y = 2
    Z = 3
    THRUST_X = 4
    THRUST_Y = 5
    THRUST = 6  # its size
    THRUST_Z = 7  # that times the level at which it acts
    UNBORNE = 8  # the size of the thrusts of sections that do not stand
    VAULTED = 9  # the weight that has come through an arch
    UNSOLVED = 10  # and through one whose thrust no section gives
    OVERHUNG = 11  # the weight that has last come from an overhang


@dataclass(frozen=True, eq=False)
class Burden:
    loads: tuple[Loads, ...]
    props: Floats  # (columns, 2): up to which level arches stand against the wall's back and its front
    unsolved: Loads  # the weight of arches whose thrust is not known


class Burdens:
    def __init__(
        self, structure: Structure, applied: Sequence[Loads], thrusts: Sequence[Thrust], solved: Bools
    ) -> None:
        """`solved` tells the ledges that have a thrust."""
        self.structure, self.cells = structure, structure.takedown
        self.index = PointIndex(self.cells.centres)
        self.applied = [*self._floors(), *applied]
        self._indices = [PointIndex(each.points) for each in self.applied]
        self._thrusts = self._at_cells(thrusts)
        self._whole, self._passing = self._passed_down(applied, solved)
        self._senders = np.argsort(self.cells.below, kind="stable")
        self._takers = self.cells.below[self._senders]

    def _floors(self) -> Iterator[Loads]:
        bearings, cells = self.structure.bearings, self.cells.bearing_cells
        borne = (cells != NONE) & (bearings.weights > 0)
        if borne.any():
            points = bearings.points[borne].copy()
            points[:, 2] = np.minimum(points[:, 2], self.structure.stack.tops[self.cells.courses[cells[borne]]])
            loads = Loads(Source(Cause.FLOORS), points, bearings.weights[borne], np.zeros((len(points), 2)))
            yield loads.lumped(cells[borne])

    def _at_cells(self, thrusts: Sequence[Thrust]) -> Floats:
        sums = np.zeros((len(self.cells.weights), len(Sum)))
        for each in thrusts:
            shear, sizes = -each.forces[:, 2:], length(each.forces)[:, None]
            terms = [shear, shear * each.crowns, each.forces[:, :2], sizes, sizes * each.crowns[:, 2:]]
            terms += [sizes * (not each.is_borne), np.zeros((len(sizes), len(Sum) - Sum.VAULTED))]
            np.add.at(sums, self.structure.cell_at(each.seats), np.hstack(terms))
        return sums

    def _passed_down(self, applied: Sequence[Loads], solved: Bools) -> tuple[Floats, Floats]:
        """For each cell: all the weight that leaves it, with its moments; and the sums of what has come from aside."""
        cells, count, bearings = self.cells, len(self.cells.weights), self.structure.bearings
        every = np.column_stack([cells.weights, cells.weights[:, None] * cells.centres])
        seated = [(cells.bearing_cells, bearings.weights, bearings.points)]
        seated += [
            (self.structure.cell_at(e.points), e.weights, e.points) for e in applied if e.source.cause is Cause.LOAD
        ]
        for own, weights, points in seated:
            terms = np.column_stack([weights, weights[:, None] * points])
            every += summed(own[own != NONE], terms[own != NONE], count)
        arched, unsolved = self._in_arches(), np.zeros(len(solved) + 1, bool)
        for span in self.structure.spans:
            unsolved[span.ledges] = span.is_arched and span.width > BRIDGED * self.structure.grain.scale
        unsolved[:-1] &= ~solved
        moving = (cells.passages != Passage.RESTS) & (cells.passages != Passage.GROUND)
        passing, overhanging = self._thrusts.copy(), cells.passages == Passage.OVERHANGS
        shears = self._thrusts[:, : Sum.THRUST_X]
        every += shears
        starts = np.flatnonzero(np.diff(cells.courses, prepend=NONE, append=NONE))
        for first, last in pairwise(starts):
            own = np.arange(first, last)
            passing[own[moving[own]], : Sum.THRUST_X] = every[own[moving[own]]]
            passing[own[moving[own]], Sum.OVERHUNG] = (every[own, Sum.WEIGHT] * overhanging[own])[moving[own]]
            through = own[arched[own]]
            passing[through, Sum.VAULTED] = every[through, Sum.WEIGHT]
            lacking = unsolved[cells.ledges[through]] & (passing[through, Sum.THRUST] == 0)
            passing[through, Sum.UNSOLVED] = every[through, Sum.WEIGHT] * lacking
            own = own[cells.below[own] != NONE]
            np.add.at(every, cells.below[own], every[own])
            own = own[passing[own].any(axis=1)]
            np.add.at(passing, cells.below[own], passing[own])
        return every, passing

    def _in_arches(self) -> Bools:
        """For each cell. A ledge may have stray slivers far from its arch, and those prop nothing."""
        plans = np.full(len(self.structure.ledges) + 1, None, object)
        for span in self.structure.spans:
            plans[span.ledges] = span.plan if span.is_arched else None
        reach = max(BRIDGED * self.structure.grain.scale, self.structure.grain.cell)
        found = shapely.is_geometry(plans)[self.cells.ledges]
        places = shapely.points(self.cells.centres[found, :2])
        found[found] = shapely.dwithin(plans[self.cells.ledges[found]], places, reach)
        return np.asarray(found)

    def cells_in(self, wall: Elevation) -> Ints:
        near = self.index.within(wall.outline(0.0).bounds)
        own = near[wall.holds(self.cells.centres[near], NARROWEST_COLUMN * fine(self.structure.grain).cell)]
        if len(own):
            return np.asarray(own)
        # In a very large building a cell may be wider than a room, with its centre in none of its walls.
        rows, columns = np.nonzero(wall.solid)
        plan = wall.placed(wall.places[columns], (wall.fronts + wall.backs)[rows, columns] / 2)
        return np.unique(self.structure.cell_at(np.column_stack([plan, wall.middles[rows]])))

    def on(self, wall: Elevation, own: Ints, corners: Bools) -> Burden:
        """`own` are the cells in the wall. What stands plumb on its columns in `corners` is another wall's."""
        grain, loads = self.structure.grain, []
        for each, index in zip(self.applied, self._indices, strict=True):
            slack = grain.joint + grain.blur if each.source.cause is Cause.FLOORS else fine(grain).cell / 2
            near = each[index.within(wall.outline(slack).bounds)]
            if len((near := near[wall.holds(near.points, slack)]).weights):
                rows, columns = wall.row_at(near.points[:, 2]), wall.column_at(wall.framed(near.points)[0])
                # A load just over the top of the wall bears on it.
                near.points[:, 2] = np.minimum(near.points[:, 2], wall.levels[wall.top_rows.max()])
                loads.append(near.lumped(rows * len(wall.edges) + columns))
        own = self._with_detours(own)
        first, last = (np.searchsorted(self._takers, own, side) for side in ("left", "right"))
        taker, rank = numbered(np.asarray(last - first, np.int64))
        senders = self._senders[first[taker] + rank]
        senders = senders[~np.isin(senders, own)]
        across = np.abs(self._thrusts[own, Sum.THRUST_X : Sum.THRUST] @ wall.normal)
        pushed = own[across > ACROSS * self._thrusts[own, Sum.THRUST]]
        sums = np.concatenate([self._passing[senders], self._thrusts[pushed]])
        is_borne = np.flatnonzero(~corners[wall.column_at(wall.framed(self.cells.centres[senders])[0])])
        sums[is_borne, : Sum.THRUST_X] = self._whole[senders[is_borne]]
        seats = self.cells.centres[np.concatenate([self.cells.below[senders], pushed])]
        seats[: len(senders), 2] = self.structure.stack.tops[self.cells.courses[self.cells.below[senders]]]
        carried, props, unsolved = _carried(wall, sums, seats, grain.scale, grain.cell)
        return Burden((*loads, *carried), props, unsolved)

    def _with_detours(self, own: Ints) -> Ints:
        """With the cells through which the wall's own weight leaves it and comes back, as over a ragged opening."""
        below = self.cells.below
        path = [np.setdiff1d(below[own], np.append(own, NONE))]
        is_own = np.zeros(len(below) + 1, bool)
        is_own[own] = True
        while len(path[-1]):
            onward = np.unique(below[path[-1]])
            path.append(onward[(onward != NONE) & ~is_own[onward]])
        for cells in reversed(path):
            is_own[cells[is_own[below[cells]]]] = True
        walked = np.concatenate(path)
        return np.union1d(own, walked[is_own[walked]])


def _carried(
    wall: Elevation, sums: Floats, seats: Floats, scale: float, cell: float
) -> tuple[list[Loads], Floats, Loads]:
    """Each sum acts at its seat, but for an overhang, which is one with the wall, and a vault, which has a thrust."""
    weights, across = sums[:, Sum.WEIGHT], sums[:, Sum.THRUST_X : Sum.THRUST] @ wall.normal
    across[np.abs(across) < ACROSS * sums[:, Sum.THRUST]] = 0.0
    centres = np.where(weights[:, None] > 1e-9, sums[:, Sum.X : Sum.THRUST_X] / weights.clip(1e-9)[:, None], seats)
    (s, n), reached = wall.framed(seats), wall.framed(centres)[1]
    rows, columns = wall.row_at(seats[:, 2]), wall.column_at(s)
    sides = np.where(across != 0, across < 0, reached > wall.faces[rows].mean(axis=1)).astype(np.int64)
    beyond = (reached - wall.faces[rows, sides]) * (2 * sides - 1)
    is_vault = (across != 0) | ((sums[:, Sum.VAULTED] > weights / 2) & (beyond > 0))
    points, props = seats.copy(), np.full((len(wall.places), 2), -np.inf)
    hung = ~is_vault & (sums[:, Sum.OVERHUNG] > weights / 2)
    points[hung] = np.column_stack([wall.placed(s, reached), np.maximum(centres[:, 2], seats[:, 2])])[hung]
    for side in (0, 1):
        own = np.flatnonzero(is_vault & (sides == side))
        own = own[np.argsort(seats[own, 2], kind="stable")]
        for vault in np.split(own, np.flatnonzero(np.diff(seats[own, 2]) > BRIDGED * scale) + 1) if len(own) else ():
            if thrust := across[vault].sum():
                # Where the line of thrust crosses the seats.
                crown = sums[vault, Sum.THRUST_Z].sum() / sums[vault, Sum.THRUST].sum()
                level = crown - weights[vault] @ (n - reached)[vault] / thrust
                tops = wall.levels[wall.top_rows[columns[vault]]]
                points[vault, 2] = np.minimum(np.clip(level, seats[vault[0], 2], max(crown, seats[vault[0], 2])), tops)
        own = own[(across[own] != 0) | (beyond[own] > ORNAMENT * scale)]
        first, last = np.searchsorted(wall.places, [s[own] - 2 * cell, s[own] + 2 * cell])
        load, rank = numbered(last - first)
        np.maximum.at(props[:, side], first[load] + rank, np.maximum(centres, points)[own[load], 2])
    keys = wall.row_at(points[:, 2]) * len(wall.edges) + columns
    none = np.zeros((len(points), 2))
    loads = [Loads(Source(Cause.CARRIED), points, weights, none).lumped(keys)] if weights.any() else []
    if across.any():
        source = Source(Cause.THRUST, is_borne=not sums[:, Sum.UNBORNE].any())
        loads.append(
            Loads(source, points, 0 * weights, np.outer(across, wall.normal))[across != 0].lumped(keys[across != 0])
        )
    lacking = is_vault & (sums[:, Sum.UNSOLVED] > 0) & (beyond > 0)
    return loads, props, Loads(Source(Cause.CARRIED), points, sums[:, Sum.UNSOLVED], none)[lacking]
