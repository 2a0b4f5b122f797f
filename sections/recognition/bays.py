"""A section, with the part of the building that it carries and the part that it answers for."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from sections.cutting.slicing import Slicer
from sections.maths.geometry import Bools, Floats, Point
from sections.maths.parallel import Shared
from sections.recognition.decisions import Choice, StripChoice
from sections.recognition.section import Section
from sections.recognition.spans import Span
from sections.recognition.structure import Structure
from sections.recognition.sweeps import Dome, Range, Strip


@dataclass(frozen=True)
class Restraint:
    """A wall's head, held by arching in plan to stouter masonry along the wall."""

    point: Point  # in the section
    sense: int  # of the force, along u
    clear: float  # m of wall between the two holds, or from the one to the free end
    holds: int
    has_margin: bool  # otherwise it may keep the wall standing, but adds nothing to a factor above 1


@dataclass(frozen=True, eq=False)
class Bay(Shared):
    section: Section
    slicer: Slicer  # of the structure that is cut, parallel to the section
    offset: float  # of the section from the slicer's plane
    strip: Range  # the near and far offsets of the strip that it carries, from the section's plane
    choice: Choice
    structure: Structure
    dome: Dome | None = None
    wing: Range | None = None  # the same offsets for the whole wing: masonry beyond them only rests on the section
    stands_for: tuple[Range, ...] = ()  # more stretches, or bearings of a dome, that are the same or stouter
    restraints: tuple[Restraint, ...] = ()
    shells: tuple[Span, ...] = ()  # if it is a ring alone: the vaults that it stands for

    @property
    def width(self) -> float:
        return self.strip[1] - self.strip[0]

    def as_wide_as(self, width: float) -> Self:
        """The bay with the strip that the user asked for, centred on its plane."""
        choice, answered = replace(self.choice, strip=StripChoice.GIVEN), (self.strip, *self.stands_for)
        return replace(self, strip=(-width / 2, width / 2), choice=choice, stands_for=answered)

    @cached_property
    def sweep(self) -> Strip | Dome:
        return self.dome or Strip(self.section.plane, self.strip)

    @property
    def is_arched(self) -> bool:
        return bool(self.section.arches or self.dome)

    def projected(self, points: Floats) -> Floats:
        """Survey (n, 3) points as (u, z) in the section."""
        return np.column_stack([self.sweep.places(points), points[:, 2]])

    def carries(self, points: Floats) -> Bools:
        """Whether survey points lie in the strip, or in the dome's sectors."""
        return self.sweep.within(points, self.sweep.carried, 0.0)

    def answers_for(self, points: Floats, slack: float) -> Bools:
        return self.sweep.within(points, (*self.sweep.carried, *self.stands_for), slack)

    def in_line(self, points: Floats, slack: float) -> Bools:
        """Whether survey points lie before or behind the masonry that is cut."""
        if slack not in self._swollen:
            self._swollen[slack] = self.section.outline.buffer(slack, quad_segs=1)
        shapely.prepare(self._swollen[slack])
        return np.asarray(shapely.intersects_xy(self._swollen[slack], *self.projected(points).T))

    @cached_property
    def _swollen(self) -> dict[float, shapely.Geometry]:
        return {}

    @cached_property
    def reach(self) -> Range:
        """The least and greatest survey offset, along its plane's normal, of all that it answers for."""
        return self.sweep.reach((*self.sweep.carried, *self.stands_for))

    def may_answer_for(self, corners: Floats, slack: float) -> bool:
        """A quick look at the corners of a plan."""
        offsets = corners[:, :2] @ self.section.plane.normal
        return bool(offsets.max() >= self.reach[0] - slack and offsets.min() <= self.reach[1] + slack)
