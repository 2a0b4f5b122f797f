"""Fill the low gaps in a wall that carry load: open beds, joist pockets and the bearings of floors."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.cutting.faces import unite
from sections.maths.geometry import Floats, as_one, polygons_of, tidied
from sections.maths.parallel import each_of
from sections.model import Part
from sections.recognition.tolerances import MOST, PACKING, SMALLEST_OPENING, Grain


def packed_plans(
    shapes: Sequence[BaseGeometry], limits: Floats, floors: Sequence[Part], grain: Grain
) -> list[BaseGeometry]:
    """The plans of the courses between some levels. A chase or an eroded course stays open."""
    height, floors = PACKING * grain.scale + grain.blur, [part for part in floors if len(part.faces)]
    hulls = shapely.STRtree([shapely.linestrings(part.vertices[:, :2]).convex_hull for part in floors])
    lows, highs = np.reshape([(part.vertices[:, 2].min(), part.vertices[:, 2].max()) for part in floors], (-1, 2)).T

    def holds_a_floor(gap: shapely.Polygon, low: float, high: float) -> bool:
        near = hulls.query(gap)
        near = near[(lows[near] < high) & (highs[near] > low)]
        return bool(shapely.area(shapely.intersection(hulls.geometries[near], gap)).sum() > (1 - MOST) * gap.area)

    def may_be_closed(under: int) -> bool:
        """Whether a gap opens on a course, and one that is not far above lies over it."""
        overs = plans[under + 2 : lasts[under] + 1, None]
        return bool(len(overs) and shapely.intersects(overs, _cores(plans[under] - plans[under + 1], grain)).any())

    def closed_gaps(index: int, under: int) -> Iterator[tuple[shapely.Polygon, int]]:
        """What a course lacks of one under it, each piece with the first course that lies over it."""
        waiting = _cores(plans[under] - plans[index], grain)
        for over in range(index + 1, lasts[under] + 1):
            tried, waiting = waiting, []
            for core, is_met in zip(tried, shapely.intersects(plans[over], tried), strict=True):
                if not is_met:
                    waiting.append(core)
                    continue
                gap = core.buffer(grain.blur / 2, join_style="mitre")
                if plans[over].contains(core):
                    yield gap, over
                else:
                    yield from ((each, over) for each in _without_slivers(gap & plans[over], grain))
                    waiting += _cores(gap - plans[over], grain)

    def packed(index: int) -> BaseGeometry:
        fillings = [
            gap
            for under in np.flatnonzero((has_gaps & (lasts > index))[:index]).tolist()
            for gap, over in closed_gaps(index, under)
            if limits[over] - limits[under + 1] <= grain.joint
            or holds_a_floor(gap, limits[under + 1], limits[over])
            or not _is_chase(gap, shapes[index], grain)
        ]
        return tidied(unite([shapes[index], *fillings], grain.joint), grain.blur / 2) if fillings else shapes[index]

    plans = np.array(shapes, dtype=object)
    shapely.prepare(plans)
    lasts = np.searchsorted(limits[:-1], limits[1:] + height, side="right") - 1  # that may close a gap on each course
    has_gaps = np.array(each_of(may_be_closed, range(len(shapes))))
    return each_of(packed, range(len(shapes)))


def _cores(gaps: BaseGeometry, grain: Grain) -> list[shapely.Polygon]:
    """Less a hair all round. They then touch nothing beside them, and lose the spikes that an overlay leaves."""
    shrunk = shapely.buffer(_without_slivers(gaps, grain), -grain.blur / 2, join_style="mitre")
    return [core for each in shrunk for core in polygons_of(each)]


def _is_chase(gap: shapely.Polygon, plan: BaseGeometry, grain: Grain) -> bool:
    """Whether it cuts into a face, so that what is left of the bed carries all. A slot through a wall does not."""
    if gap.area < grain.joint * gap.length / 2:
        return False  # a raked joint
    touched = polygons_of(plan & gap.buffer(4 * grain.blur, join_style="mitre"))
    if not touched:
        return False  # an open bed
    if len(touched) > 1:  # a slot lies between its jambs, and a notch round a hollow shaft does not
        return bool((gap & as_one(touched).convex_hull).area < (1 - MOST) * gap.area)
    backed = touched[0].length / 2
    mouth = gap.length - backed
    return bool(mouth > 2 * SMALLEST_OPENING * grain.scale or backed < mouth)  # or else it is a pocket


def _without_slivers(shape: BaseGeometry, grain: Grain) -> list[shapely.Polygon]:
    parts = np.array(polygons_of(shape), dtype=object)
    return list(parts[shapely.area(parts) > grain.blur * shapely.length(parts)])
