"""Cut each wall that holds soil or water across its length, where it is weakest."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
import shapely

from sections.earth.contact import Ground, body_of, ground_on, modelled_banks, stands_free, steps_near_masonry
from sections.earth.pressure import Forces, divided
from sections.earth.reach import Reach, directions_across
from sections.earth.soil import Soil
from sections.maths.geometry import Floats, Point
from sections.model import DEFAULT_UNIT_WEIGHT, Model, Role
from sections.recognition.bays import Bay
from sections.recognition.decisions import Choice, PlaneChoice, StripChoice
from sections.recognition.section import cut_section
from sections.recognition.structure import Structure

TRIALS = 16  # along one run of wall
CURVED = 8  # a wall that turns through more directions is one run
NARROWEST_ROOM = 2.5  # m, over its walls
HEADROOM = 2.0  # m
WORSE = 0.95  # a second place is cut only if it is this much weaker in sliding than the first


@dataclass(frozen=True, eq=False)
class GroundBay(Bay):
    ground: Ground = field(default_factory=Ground)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """All the soil and water about one structure."""

    whole: Structure
    reaches: tuple[Reach, ...]
    modelled: Soil | None  # what the model's terrain is taken to be; None if it is to load nothing
    pressure_given: bool = False

    @property
    def structure(self) -> Model:
        return self.whole.model

    @property
    def has_terrain(self) -> bool:
        return self.modelled is not None and bool(self.structure.having(Role.TERRAIN, Role.FILL))

    @cached_property
    def is_roofed(self) -> bool:
        """A building, whose floors and returns prop its walls against the terrain in ways that no section sees."""
        masonry, loads = self.structure.vertices(Role.MASONRY), self.structure.vertices(Role.LOAD)
        high = loads[loads[:, 2] > masonry[:, 2].min() + min(0.5 * np.ptp(masonry[:, 2]), HEADROOM)]
        plan, roof = (shapely.multipoints(each[:: 1 + len(each) // 5000, :2]).convex_hull for each in (masonry, high))
        width = 2 * shapely.maximum_inscribed_circle(plan).length if len(high) and plan.area else 0.0
        return bool(width > NARROWEST_ROOM and (plan & roof).area > 0.3 * plan.area)

    def grounded(self, bay: Bay) -> GroundBay:
        section, ground = bay.section, Ground()
        if section.supports and not bay.dome:
            touches = [touch for reach in self.reaches if (touch := reach.touch(section.plane, bay.strip))]
            banks = []
            if self.has_terrain and self.modelled and (section.arches or not self.is_roofed):
                banks = modelled_banks(section, bay.slicer, bay.offset, self.modelled, given=self.pressure_given)
            ground = ground_on(section, touches, banks)
        return GroundBay(**{field.name: getattr(bay, field.name) for field in fields(Bay)}, ground=ground)


def holds_by_itself(bay: GroundBay) -> bool:
    return any(stands_free(bay.section, body_of(bay.section, load)) for load in bay.ground.loads)


def is_unheld(bay: GroundBay) -> bool:
    """Whether modelled ground steps across a section that it was not allowed to load."""
    return not bay.ground.loads and not bay.section.arches and steps_near_masonry(bay.slicer, bay.offset)


def narrowed(bay: GroundBay) -> GroundBay:
    """A given plane through a free-standing wall carries only the stretch that is like it."""
    near, far = bay.offset + bay.strip[0], bay.offset + bay.strip[1]
    limits = bay.slicer.slabs(near, far, TRIALS)
    if len(limits) == 2 or bay.section.joint_gap is not None:
        return bay
    own = int(np.clip(np.searchsorted(limits, bay.offset) - 1, 0, len(limits) - 2))
    choice = replace(bay.choice, strip=StripChoice.ALIKE)
    return replace(bay, strip=(float(limits[own]) - bay.offset, float(limits[own + 1]) - bay.offset), choice=choice)


def worst_cuts(around: Surroundings, arched: Sequence[GroundBay]) -> list[GroundBay]:
    """For each run of loaded wall and each side of it, the weakest in overturning, and in sliding if that differs."""
    directions: list[Point] = [each for reach in around.reaches for each in directions_across(reach)]
    if around.has_terrain and not arched and not directions and not around.is_roofed:
        directions += around.whole.directions[:2]
    chosen: list[GroundBay] = []
    for index, direction in enumerate(directions):
        if any(abs(np.dot(direction, other)) > 0.97 for other in directions[:index]):
            continue
        trials = _trials(around, direction)
        if any(bay.ground.loads and abs(np.dot(direction, bay.section.plane.direction)) > 0.97 for bay in arched):
            trials = [bay for bay in trials if holds_by_itself(bay) and _is_sound(bay)]
        groups: dict[frozenset[tuple[str, int]], list[GroundBay]] = {}
        for bay in trials:
            groups.setdefault(frozenset((load.name, load.side) for load in bay.ground.loads), []).append(bay)
        for group in groups.values():
            chosen += _weakest(group)
    if len(directions) > CURVED and len(chosen) > CURVED:
        loads = {frozenset(load.name for load in bay.ground.loads) for bay in chosen}
        alike = (
            [bay for bay in chosen if {load.name for load in bay.ground.loads} == names]
            for names in sorted(loads, key=sorted)
        )
        return [bay for group in alike for bay in _weakest(group)]
    return chosen


def _is_sound(bay: Bay) -> bool:
    return not (bay.section.hanging or bay.section.detached)


def _trials(around: Surroundings, direction: Point) -> list[GroundBay]:
    slicer = around.whole.slicer(direction)
    near, far = float(slicer.low[1]), float(slicer.high[1])
    limits = slicer.slabs(near, far, TRIALS)
    if around.has_terrain or len(around.reaches) > 1:  # the ground may change where the wall does not
        even = np.linspace(near, far, 9)
        limits = np.union1d(limits, even[np.abs(even[:, None] - limits).min(axis=1) > 0.02 * (far - near)])
    choice = Choice(PlaneChoice.RETAINING, StripChoice.ALIKE)
    # Only the faces that the plane meets squarely: it must not run askew through a bend of the wall.
    square = [each.square_to(direction) for each in around.reaches]
    trials: list[GroundBay] = []
    for low, high in itertools.pairwise(limits.tolist()):
        offset = (low + high) / 2
        trial = slicer.plane.moved(offset)
        is_loaded = any(each.touch(trial) for each in square) if square else steps_near_masonry(slicer, offset)
        section = cut_section(slicer, offset) if is_loaded else None
        strip = (low - offset, high - offset)
        bay = around.grounded(Bay(section, slicer, offset, strip, choice, around.whole)) if section else None
        if bay is None or not bay.ground.loads or not (square or _is_across(bay)):
            continue
        if trials and abs(trials[-1].offset + trials[-1].strip[1] - low) < 1e-9 and _alike(trials[-1], bay):
            trials[-1] = replace(trials[-1], strip=(trials[-1].strip[0], high - trials[-1].offset))
        else:
            trials.append(bay)
    return trials


def _is_across(bay: GroundBay) -> bool:
    """Not along a wall."""
    left, _, right, _ = body_of(bay.section, bay.ground.loads[0]).bounds
    return not holds_by_itself(bay) or right - left < max(bay.slicer.high[1] - bay.slicer.low[1], bay.section.height)


def _alike(first: GroundBay, second: GroundBay) -> bool:
    same_loads = [(each.name, round(each.path[-1, 1], 3)) for each in first.ground.loads] == [
        (each.name, round(each.path[-1, 1], 3)) for each in second.ground.loads
    ]
    return same_loads and (first.section.outline ^ second.section.outline).area < 1e-3 * first.section.outline.area


def _weakest(trials: list[GroundBay]) -> list[GroundBay]:
    trials = [bay for bay in trials if _is_sound(bay)] or trials
    # A slot or a weep hole is bridged by the wall on either side.
    trials = [
        bay for bay in trials if bay.width > min(0.1 * bay.section.height, 0.5 * max(each.width for each in trials))
    ]
    scores = np.array([_strength(bay) for bay in trials])
    tips, slides = scores.argmin(axis=0)
    return [trials[tips], *([trials[slides]] if scores[slides, 1] < WORSE * scores[tips, 1] else [])]


def _strength(bay: GroundBay) -> Floats:
    """Rough factors against overturning and sliding on a few beds, good only for ranking cuts of one wall."""
    least = np.full(2, 1e12)
    for load in bay.ground.loads:
        body = body_of(bay.section, load)
        left, bottom, right, top = body.bounds
        same = [each.forces(divided(each.path)) for each in bay.ground.loads if each.side == load.side]
        forces = sum(same, Forces.none())
        for level in bottom + (top - bottom) * np.array([0.01, 0.25, 0.5, 0.75]):
            upper = body & shapely.box(left, level, right, top)
            bed = body & shapely.LineString([(left, level), (right, level)])
            pushes = -forces.vectors[:, 0] * (forces.points[:, 1] > level)
            if pushes.sum() > 0 and not bed.is_empty:
                arm = abs(upper.centroid.x - bed.bounds[0 if load.side > 0 else 2])
                factors = np.array([arm / (pushes @ (forces.points[:, 1] - level)), 1 / pushes.sum()])
                least = np.minimum(least, DEFAULT_UNIT_WEIGHT * upper.area * factors)
    return least
