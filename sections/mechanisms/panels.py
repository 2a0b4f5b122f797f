"""Panels: the stretches of a wall that can fall alone, and the levels on which each can hinge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sections.maths.geometry import Bools, Floats, Ints
from sections.mechanisms.elevation import beds_of
from sections.mechanisms.junctions import Junction
from sections.mechanisms.lines import medians
from sections.mechanisms.tolerances import (
    LEAST_BED,
    LEAST_SOLID,
    LOWEST_BLOCK,
    MOSTLY,
    SHORTEST_FACE,
    SLENDEREST_SLICE,
    STEP,
)
from sections.mechanisms.walls import Wall
from sections.recognition.tolerances import Grain

Run = tuple[int, int]  # the first column or row, and one after the last


@dataclass(frozen=True, eq=False)
class End:
    """What a panel meets at one of its ends."""

    behind: Junction | None = None  # a return wall, which holds it back if they are bonded
    held: float = -np.inf  # the level up to which a wall, a buttress or an arch stands against its front
    butts: Junction | None = None  # a wall that runs on past it on both sides


@dataclass(frozen=True, eq=False)
class Panel:
    wall: Wall
    columns: Run
    rows: Run  # on whose beds it can hinge
    ends: tuple[End, End] = (End(), End())
    is_gable: bool = False
    is_bay: bool = False  # it lies between buttresses or props, and is thinner than they are

    @cached_property
    def range(self) -> tuple[float, float]:
        edges = self.wall.elevation.edges
        return float(edges[self.columns[0]]), float(edges[self.columns[1]])

    @cached_property
    def top(self) -> float:
        wall = self.wall.elevation
        return float(wall.levels[wall.top_rows[slice(*self.columns)].max()])

    @cached_property
    def thickness(self) -> float:
        """The usual one, which in a bay is less than its wall's."""
        wall, own = self.wall.elevation, slice(*self.columns)
        areas = (wall.solid[:, own] * wall.widths[own] * wall.heights[:, None]).ravel()
        return float(medians(np.zeros(len(areas), np.int64), (wall.fronts - wall.backs)[:, own].ravel(), areas)[0])

    @cached_property
    def _resting(self) -> Bools:
        """Its cells that have a bed. On the ground, on a floor or over an arch, that is its underside."""
        wall, own = self.wall.elevation, slice(*self.columns)
        is_lowest = np.cumsum(wall.solid[:, own].any(axis=1)) == 1
        return np.asarray(beds_of(wall)[0][:, own] | (wall.solid[:, own] & is_lowest[:, None]))

    @cached_property
    def beds(self) -> tuple[Floats, Floats, Floats]:
        """For each row: n of the hinge on its bed, the length of bed that bears there, and that of all the bed."""
        wall, own = self.wall.elevation, slice(*self.columns)
        toes, lengths = beds_of(wall)[1][:, own], self._resting * wall.widths[own]
        whole = lengths.sum(axis=1)
        step = STEP * wall.thickness
        # Each length of a wavy or bowed wall turns on its own edge. Only a buttress gives them all a toe.
        usual = (lengths * toes).sum(axis=1) / whole.clip(1e-12)
        outermost = np.where(lengths > 0, toes, -np.inf).max(axis=1)
        bearing = lengths * ((outermost < usual + step)[:, None] | (toes > outermost[:, None] - step))
        sizes = bearing.sum(axis=1)
        return (bearing * toes).sum(axis=1) / sizes.clip(1e-12), sizes, whole

    @cached_property
    def _on_piers(self) -> Bools:
        """For each row: whether some of its bed is clear of the ends at which the wall goes on, however slender."""
        own, count = self._resting.copy(), len(self.wall.elevation.widths)
        if self.columns[0] > 0:
            own &= ~np.logical_and.accumulate(self._resting, axis=1)
        if self.columns[1] < count:
            own &= ~np.logical_and.accumulate(self._resting[:, ::-1], axis=1)[:, ::-1]
        return np.asarray(own.any(axis=1))

    def hinge_rows(self, grain: Grain) -> Ints:
        """Those with a bed, under a block that stands on it and is more than an ornament."""
        wall, own, rows = self.wall.elevation, slice(*self.columns), np.arange(*self.rows)
        areas = np.cumsum((wall.solid[:, own] * wall.widths[own] * wall.heights[:, None])[::-1], axis=0)[::-1][rows]
        rises = (wall.levels[wall.top_rows[own]] - wall.levels[rows, None]).clip(0)
        area, breadths, lowest = areas.sum(axis=1), (rises > 0) @ wall.widths[own], LOWEST_BLOCK * grain.scale
        good = (rises.max(axis=1) > lowest - grain.blur) & (area > MOSTLY * lowest * breadths)
        good &= ((self.beds[2][rows] > LEAST_BED * breadths) | self._on_piers[rows]) & self.wall.hinged[rows]
        # A narrower block is the end of another wall, or a pinnacle: that is tried as a tower.
        is_broad = breadths > max(SHORTEST_FACE * wall.thickness, lowest) - grain.blur
        good &= is_broad | self.is_gable | bool(self.wall.bow)
        # Above a low prop the wall is whole, and a narrow slice does not tear out of it.
        tops = wall.levels[np.pad(wall.top_rows, 1)]
        for end, edge in zip(self.ends, self.columns, strict=True):
            torn = tops[edge : edge + 2].min() - end.held
            good &= (wall.levels[rows] >= end.held) | (torn <= SLENDEREST_SLICE * np.ptp(self.range))
        # What lies beyond the ends of its bed hangs from the masonry beside the panel.
        resting = self._resting[rows]
        over_bed = (
            np.logical_or.accumulate(resting, axis=1) & np.logical_or.accumulate(resting[:, ::-1], axis=1)[:, ::-1]
        )
        good &= (areas * over_bed).sum(axis=1) > (1 - MOSTLY**2) * area
        return np.asarray(rows[good & (area > LEAST_SOLID * self.is_bay * (rises @ wall.widths[own]))])
