"""Fill the low gaps in a wall that carry load: open beds, joist pockets and the bearings of floors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.cutting.faces import unite
from sections.maths.geometry import Floats, as_one, polygons_of, tidied
from sections.maths.graphs import groups
from sections.maths.parallel import each_of
from sections.model import Part
from sections.recognition.gaps import Gap, low_gaps
from sections.recognition.tolerances import MOST, PACKING, SMALLEST_OPENING, Grain


@dataclass(frozen=True, eq=False)
class Packed:
    shape: BaseGeometry
    bare: BaseGeometry | None  # without the empty pockets, if it has any
    open_beds: tuple[BaseGeometry, ...]  # packed gaps that end in this course, run right through, and hold nothing


class _Void(Enum):
    POCKET = auto()  # or a slot between jambs, or a raked joint
    OPEN_BED = auto()
    CHASE = auto()
    SLOPING_SLOT = auto()


@dataclass
class _Changes:
    """To one course."""

    sure: list[shapely.Polygon] = field(default_factory=list)  # gaps that hold mortar or a floor, and open beds
    presumed: list[shapely.Polygon] = field(default_factory=list)
    chased: list[BaseGeometry] = field(default_factory=list)
    open_beds: list[BaseGeometry] = field(default_factory=list)


def packed_plans(shapes: Sequence[BaseGeometry], limits: Floats, floors: Sequence[Part], grain: Grain) -> list[Packed]:
    """The plans of the courses between some levels. A chase or an eroded course stays open.

    A slot that slopes into a wall is made a level chase as deep, since neither lip of it can carry anything.
    """
    height, changes = PACKING * grain.scale + grain.blur, [_Changes() for _ in shapes]
    gaps, empty = low_gaps(shapes, limits, height, grain), []
    for gap, is_sure in zip(gaps, _are_filled(gaps, limits, floors, grain), strict=True):
        for index in gap.courses if is_sure else ():
            changes[index].sure.append(gap.plan)
        empty += [] if is_sure else [gap]
    for void in _joined(empty, grain):
        plan = tidied(unite([gap.plan for gap in void], grain.blur), grain.blur / 2)
        index = max(gap.courses[-1] for gap in void)
        kind = _kind_of(void, plan, index, shapes, limits, grain)
        if kind is _Void.SLOPING_SLOT:
            changes[index].chased.append(plan)
        elif kind is _Void.OPEN_BED:
            changes[index].open_beds.append(plan)
        for gap in () if kind is _Void.CHASE else void:
            for own in (changes[course] for course in gap.courses):
                (own.sure if kind is _Void.OPEN_BED else own.presumed).append(gap.plan)

    def filled(index: int, fillings: list[shapely.Polygon]) -> BaseGeometry:
        return tidied(unite([shapes[index], *fillings], grain.joint), grain.blur / 2) if fillings else shapes[index]

    def packed(index: int) -> Packed:
        own = changes[index]
        shape = filled(index, own.sure + own.presumed)
        if own.chased:
            shape = tidied(shape - shapely.union_all(own.chased).buffer(grain.blur, join_style="mitre"), grain.blur / 2)
        return Packed(shape, filled(index, own.sure) if own.presumed else None, tuple(own.open_beds))

    return each_of(packed, range(len(shapes)))


def _are_filled(gaps: Sequence[Gap], limits: Floats, floors: Sequence[Part], grain: Grain) -> list[bool]:
    """Whether each is as thin as a joint, or has a floor in it."""
    floors, plans = [part for part in floors if len(part.faces)], np.array([gap.plan for gap in gaps], dtype=object)
    hulls = shapely.STRtree([shapely.linestrings(part.vertices[:, :2]).convex_hull for part in floors])
    bottoms, tops = np.reshape([(part.vertices[:, 2].min(), part.vertices[:, 2].max()) for part in floors], (-1, 2)).T
    lows, highs = np.reshape([limits[[gap.courses.start, gap.courses.stop]] for gap in gaps], (-1, 2)).T
    gap, floor = hulls.query(plans)
    gap, floor = (each[(bottoms[floor] < highs[gap]) & (tops[floor] > lows[gap])] for each in (gap, floor))
    held = np.bincount(gap, shapely.area(shapely.intersection(hulls.geometries[floor], plans[gap])), len(gaps))
    return list((highs - lows <= grain.joint) | (held > (1 - MOST) * shapely.area(plans)))


def _joined(gaps: Sequence[Gap], grain: Grain) -> Iterator[list[Gap]]:
    """The strips of each void."""
    plans = np.array([gap.plan for gap in gaps], dtype=object)
    starts, stops = np.reshape([(gap.courses.start, gap.courses.stop) for gap in gaps], (-1, 2)).T
    first, second = shapely.STRtree(plans).query(plans, "dwithin", 4 * grain.blur)
    is_level = (starts[first] <= stops[second]) & (starts[second] <= stops[first])
    labels = groups(len(gaps), first[is_level], second[is_level])
    return ([gaps[index] for index in np.flatnonzero(labels == label).tolist()] for label in np.unique(labels))


def _kind_of(
    void: Sequence[Gap], plan: BaseGeometry, index: int, shapes: Sequence[BaseGeometry], limits: Floats, grain: Grain
) -> _Void:
    """`plan` is that of all its strips, and `index` its highest course."""
    inner, outer = (plan.buffer(size * grain.blur, join_style="mitre") for size in (1, 5))
    touched = polygons_of(shapes[index] & (outer - inner))
    onward = _going_on(outer, shapes, limits, index, grain)
    if _is_chase(plan, touched, grain) or onward > 1 - MOST:
        return _Void.SLOPING_SLOT if _slopes(void, plan, grain) else _Void.CHASE
    return _Void.POCKET if touched or onward else _Void.OPEN_BED


def _is_chase(gap: BaseGeometry, touched: Sequence[shapely.Polygon], grain: Grain) -> bool:
    """Whether it cuts into a face, so that what is left of the bed carries all. A slot through a wall does not."""
    if not touched or _breadth(gap) < grain.joint:
        return False  # an open bed, or a raked joint
    if len(touched) > 1:  # a slot lies between its jambs, and a notch round a hollow shaft does not
        return bool((gap & as_one(touched).convex_hull).area < (1 - MOST) * gap.area)
    backed = touched[0].length / 2
    mouth = gap.length - backed
    return bool(mouth > 2 * SMALLEST_OPENING * grain.scale or backed < mouth)  # or else it is a pocket


def _going_on(swollen: BaseGeometry, plans: Sequence[BaseGeometry], limits: Floats, index: int, grain: Grain) -> float:
    """The share of a gap's rim at which it opens into a void that is too high to pack."""
    probes = np.linspace(0, swollen.length, 16 + int(swollen.length / grain.cell), endpoint=False)
    rim = shapely.line_interpolate_point(swollen.boundary, probes)
    reach = 2 * (PACKING * grain.scale + grain.blur)
    first, last = np.searchsorted(limits, limits[index] + np.array([-reach, reach])).clip(1, len(plans))
    solid = shapely.intersects(np.array(plans[first - 1 : last], dtype=object)[:, None], rim)
    under, own, over = np.split(solid, index - first + np.array([1, 2]))
    return float(np.mean(under.any(axis=0) & ~own[0] & over.any(axis=0)))


def _slopes(void: Sequence[Gap], plan: BaseGeometry, grain: Grain) -> bool:
    """Whether it reaches further in than any one course shows."""
    courses = {index for gap in void for index in gap.courses}
    shown = (unite([gap.plan for gap in void if index in gap.courses], grain.blur) for index in courses)
    return len(void) > 1 and all(_breadth(each) < _breadth(plan) - grain.blur for each in shown)


def _breadth(shape: BaseGeometry) -> float:
    """Of a long strip."""
    return float(2 * shape.area / max(shape.length, 1e-12))
