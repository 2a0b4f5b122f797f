"""Where floors, roofs and fill put their weight on the masonry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Polygon

from sections.cutting.levels import solid_plans
from sections.maths.geometry import Bools, Floats, Ints, polygons_of
from sections.maths.parallel import each_of
from sections.model import Model, Part, Role
from sections.recognition.cells import spread_over
from sections.recognition.courses import Stack, course_limits, mid_levels
from sections.recognition.tolerances import HIGHEST_STEP, SAME_PLACE, Grain
from sections.survey.sampling import area_vectors

MOST_SLICES = 8  # of a sloping roof or rafter


@dataclass(frozen=True, eq=False)
class Slice:
    """A level slice of a floor, a beam or fill."""

    part: Part
    shape: Polygon
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Bearings:
    """Point loads, spread along the real bearings."""

    points: Floats  # (n, 3)
    weights: Floats  # kN
    parts: tuple[Part, ...]
    owners: Ints  # an index into `parts`
    laid: Bools  # it lies on what carries it, and does not span to it
    slices: tuple[Slice, ...]

    @cached_property
    def of_floors(self) -> Bools:
        return np.array([part.role is Role.LOAD for part in self.parts], dtype=bool)[self.owners]

    def carry(self, points: Floats, level: float, reach: float) -> Bools:
        """Whether a floor, a beam or a frame lies right under each point in plan."""
        beneath = [
            each.shape
            for each in self.slices
            if each.part.role is not Role.FILL and each.low < level + reach and each.high > level - reach
        ]
        carried = np.zeros(len(points), bool)
        if beneath and len(points):
            carried[shapely.STRtree(beneath).query(shapely.points(points), "dwithin", reach / 2)[0]] = True
        return carried


def bearings_of(model: Model, stack: Stack, grain: Grain) -> Bearings:
    parts = tuple(part for part in model.having(Role.LOAD, Role.FILL, Role.FRAME) if len(part.faces))
    slices = each_of(lambda part: _slices(part, grain), parts)
    fill = [each for own in slices for each in own if each.part.role is Role.FILL]
    base = stack.courses[0].low + min(HIGHEST_STEP * grain.scale, 0.15 * (stack.tops[-1] - stack.courses[0].low))
    found: list[tuple[Floats, Floats, int, bool]] = []
    loose, seats = [], [np.empty((0, 3))]
    # A frame carries itself, and a ground floor lies on the ground.
    borne = [
        index
        for index, (part, own) in enumerate(zip(parts, slices, strict=True))
        if own and (part.role is Role.FILL or (part.role is Role.LOAD and own[-1].high >= base))
    ]
    weighed = each_of(lambda index: _weighed(slices[index], fill, stack, grain), borne)
    for index, (points, weights, laid, own_seats) in zip(borne, weighed, strict=True):
        seats.append(own_seats)
        found.append((points[laid], weights[laid], index, True))
        if len(own_seats):
            found.append((own_seats[KDTree(own_seats).query(points[~laid])[1]], weights[~laid], index, False))
        else:
            loose.append((points[~laid], weights[~laid], index))
    if loose and len(every := np.concatenate(seats)):  # boards on joists, rafters on a ridge beam
        tree = KDTree(every)
        found += [(every[tree.query(points)[1]], weights, index, False) for points, weights, index in loose]
    counts = [len(each[1]) for each in found]
    return Bearings(
        np.concatenate([np.empty((0, 3)), *(each[0] for each in found)]),
        np.concatenate([np.empty(0), *(each[1] for each in found)]),
        parts,
        np.repeat([each[2] for each in found], counts).astype(np.int64),
        np.repeat([each[3] for each in found], counts).astype(bool),
        tuple(each for own in slices for each in own),
    )


def _slices(part: Part, grain: Grain) -> list[Slice]:
    if plain := _as_a_prism(part, grain):
        return [plain]
    limits = course_limits([part], grain)
    if len(limits) > MOST_SLICES + 1:
        limits = np.linspace(limits[0], limits[-1], MOST_SLICES + 1)
    plans, _ = solid_plans([part], mid_levels(limits).tolist())
    spans = zip(plans, limits[:-1].tolist(), limits[1:].tolist(), strict=True)
    return [Slice(part, piece.shape, low, high) for plan, low, high in spans for piece in plan if piece.shape.is_valid]


def _as_a_prism(part: Part, grain: Grain) -> Slice | None:
    """Most joists and floors are level prisms of a convex plan, and need no cutting."""
    corners, levels = part.vertices[part.faces], part.vertices[:, 2]
    low, high, plan = float(levels.min()), float(levels.max()), shapely.multipoints(part.vertices[:, :2]).convex_hull
    if high - low < grain.blur or np.any(np.minimum(levels - low, high - levels) > SAME_PLACE * grain.scale):
        return None
    areas = np.abs(area_vectors(corners)[:, 2])
    ends = (areas[np.abs(corners[..., 2] - level).max(axis=1) < grain.blur / 2].sum() for level in (low, high))
    return Slice(part, plan, low, high) if plan.area and np.allclose([*ends, areas.sum() / 2], plan.area) else None


def _weighed(
    slices: list[Slice], fill: list[Slice], stack: Stack, grain: Grain
) -> tuple[Floats, Floats, Bools, Floats]:
    """Points in one part, their weights, whether each lies on what carries it, and points along its bearings."""
    points, weights, laid, seats = [], [], [], [np.empty((0, 3))]
    for each in slices:
        plan, areas = spread_over(each.shape, 2 * grain.cell)
        first, middle, last = stack.index_at(np.array([each.low - grain.joint, (each.low + each.high) / 2, each.high]))
        courses = stack.courses[first : max(last, first + 1)] if each.low - grain.joint < stack.tops[-1] else ()
        embedded = np.zeros(len(plan), bool)  # where they overlap, the masonry counts
        pieces = stack.courses[middle].pieces
        for shape in pieces.shapes(pieces.near(each.shape)) if each.low + each.high < 2 * stack.tops[-1] else ():
            embedded |= shapely.contains_xy(shape, *plan.T)
        on_fill = [other.shape for other in fill if other.low < each.low <= other.high + grain.joint]
        resting = shapely.intersects_xy(shapely.union_all(on_fill), *plan.T) | (each.part.role is Role.FILL)
        points.append(np.column_stack([plan, np.full(len(plan), each.low)]))
        weights.append(areas * ~embedded * (each.high - each.low) * each.part.unit_weight)
        laid.append(resting | courses[0].holds(plan) if courses else resting)
        if each.part.role is Role.LOAD:
            seats += _seats(each, [course.shape for course in courses], [c.high for c in courses], grain)
    return np.concatenate(points), np.concatenate(weights), np.concatenate(laid), np.concatenate(seats)


def _seats(floor: Slice, plans: list[shapely.Geometry], tops: list[float], grain: Grain) -> list[Floats]:
    """Points down the middle of each patch of masonry that a slice lies on, or else abuts."""
    seats, reach = [], floor.shape.buffer(grain.joint, join_style="mitre")
    for plan, top in zip(plans, tops, strict=True):
        for patch in polygons_of(plan & reach):
            middle = patch.buffer(-0.95 * patch.area / patch.length, join_style="mitre")
            line = shapely.get_coordinates(shapely.segmentize(patch if middle.is_empty else middle, grain.cell))
            seats.append(np.column_stack([line, np.full(len(line), min(top, floor.low))]))
    return seats
