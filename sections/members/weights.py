"""Take off the weight of a bay: slice it, and give each piece to the block that carries it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from sections.cutting.faces import Piece, cut_faces
from sections.cutting.planning import Bay
from sections.geometry import UP, Floats, Ints, Obstacles, cross, edges_of, left_of, length, polygons_of
from sections.members.assembly import Assembly, Masses
from sections.model import Part, Role

SLABS = 24  # in a bay whose profile changes all along it
STRIPS = 60  # upright strips in a width equal to the section's height


@dataclass(frozen=True, eq=False)
class Takeoff:
    masses: Masses
    totals: dict[Role, float]  # kN on the blocks, by role
    self_supporting: float  # kN of masonry in the bay that stands on the ground by itself
    fill: BaseGeometry  # fill, roofs and floors as the plane cuts them
    carried: dict[Part, int]  # a block for each masonry part in the bay
    weight_sources: tuple[tuple[float, str], ...]
    continuous: BaseGeometry  # the part of the outline that runs through most of the bay
    is_prismatic: bool  # every plane of the structure gives this same outline

    @property
    def weight(self) -> float:
        return sum(self.totals.values()) + self.self_supporting


@dataclass
class _Ledger:
    """Weights and their moments, block by block."""

    assembly: Assembly
    weights: Floats
    moments: Floats
    totals: dict[Role, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, role: Role, blocks: Ints, weights: Floats, centres: Floats) -> None:
        np.add.at(self.weights, blocks, weights)
        np.add.at(self.moments, blocks, weights[:, None] * centres)
        self.totals[role] += float(weights.sum())

    def masses(self, breadths: Floats) -> Masses:
        floor = (
            1e-6 * self.weights.sum() * shapely.area(self.assembly.blocks) / shapely.area(self.assembly.blocks).sum()
        )
        weighed = self.weights > floor
        centres = self.assembly.centroids.copy()
        centres[weighed] = self.moments[weighed] / self.weights[weighed, None]
        return Masses(np.maximum(self.weights, floor), centres, breadths)


def take_off(bay: Bay, assembly: Assembly) -> Takeoff:
    """Everything that the blocks of a bay's section carry, each weight at its true centre."""
    return _lunes(bay, assembly) if bay.dome else _Bay(bay, assembly).take_off()


def _new_ledger(assembly: Assembly) -> _Ledger:
    return _Ledger(assembly, np.zeros(len(assembly.blocks)), np.zeros((len(assembly.blocks), 2)))


def _by_unit_weight(pieces: Sequence[Piece], taken: BaseGeometry) -> Iterator[tuple[float, BaseGeometry]]:
    """The area of each unit weight, outside `taken`. Where parts overlap, the heavier counts, once."""
    weights = sorted({piece.part.unit_weight for piece in pieces}, reverse=True)
    for unit_weight in weights:
        shape = shapely.union_all([piece.shape for piece in pieces if piece.part.unit_weight == unit_weight])
        yield unit_weight, shape if taken.is_empty else shape - taken
        taken = taken | shape if unit_weight > weights[-1] else taken


def _sources(parts: Sequence[Part]) -> tuple[tuple[float, str], ...]:
    return tuple(sorted({(part.unit_weight, part.weight_source) for part in parts}))


def _centroids(shapes: Sequence[BaseGeometry]) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.centroid(shapes)))


class _Bay:
    def __init__(self, bay: Bay, assembly: Assembly) -> None:
        self.bay, self.assembly, self.ledger = bay, assembly, _new_ledger(assembly)
        self.height, self.tolerance = bay.section.height, bay.section.tolerance
        self.outline = bay.section.outline if bay.section.joint_gap is None else shapely.union_all(assembly.blocks)
        self.boundary = Obstacles(edges_of(bay.section.outline))
        self.feet = np.array([joint.middle for joint in assembly.joints if joint.is_support])
        floor, low, high = bay.section.floor, bay.slicer.low - 1, bay.slicer.high + 1
        self.ground = Polygon() if floor is None else shapely.box(low[0], low[2], high[0], floor)
        self.spans: list[tuple[Floats, Floats]] = []  # weights and centres that still need a bearing
        self.bearings: list[Floats] = []
        self.self_supporting = 0.0
        self.carried: dict[Part, int] = {}
        self.parts: set[Part] = set()

    def take_off(self) -> Takeoff:
        bay, slicer = self.bay, self.bay.slicer
        limits = slicer.slabs(bay.offset + bay.strip[0], bay.offset + bay.strip[1], SLABS)
        middles, widths = (limits[:-1] + limits[1:]) / 2, np.diff(limits)
        own = int(np.clip(np.searchsorted(limits, bay.offset) - 1, 0, len(middles) - 1))
        ends = self.assembly.joint_ends
        runs = ends[:, 1] - ends[:, 0]
        probes = ends[:, :1] + np.array([0.1, 0.9])[:, None] * runs[:, None] + 0.08 * left_of(runs)[:, None]
        breadths, solids = np.zeros(probes.shape[:2]), {}
        for order in (range(own, len(middles)), range(own - 1, -1, -1)):
            unbroken = self.outline
            for index in order:
                solids[index] = self._add_slab(float(middles[index]), float(widths[index]), unbroken)
                unbroken = shapely.MultiPolygon(self._real(unbroken & solids[index]))
                breadths += widths[index] * shapely.intersects_xy(unbroken, probes[..., 0], probes[..., 1])
        self._onto_bearings()
        broadest = breadths.max(axis=1, keepdims=True)
        breadths = np.where(breadths > 0, breadths, np.where(broadest > 0, broadest, widths[own]))
        shared = [self.outline & solids[index] for index in range(len(widths))]
        ranked = np.argsort(shapely.area(shared))
        continuous = shared[ranked[np.searchsorted(np.cumsum(widths[ranked]), 0.4 * widths.sum())]]
        fill = cut_faces(slicer, bay.offset, Role.FILL, Role.LOAD).pieces
        return Takeoff(
            masses=self.ledger.masses(breadths),
            totals=dict(self.ledger.totals),
            self_supporting=self.self_supporting,
            fill=shapely.union_all([piece.shape for piece in fill]),
            carried=self.carried,
            weight_sources=_sources(list(self.parts)),
            continuous=continuous,
            is_prismatic=self._is_prismatic(),
        )

    def _is_prismatic(self) -> bool:
        slicer = self.bay.slicer
        offsets = slicer.low[1] + (slicer.high[1] - slicer.low[1]) * np.array([0.03, 0.2, 0.4, 0.6, 0.8, 0.97])
        cuts = (cut_faces(slicer, float(offset), Role.MASONRY).pieces for offset in offsets)
        own = sum(piece.shape.area for piece in self.bay.section.pieces)
        return all(abs(sum(piece.shape.area for piece in cut) - own) < 0.02 * own for cut in cuts)

    def _real(self, shape: BaseGeometry) -> list[Polygon]:
        """The polygons that are more than the slivers between two copies of one line."""
        return [polygon for polygon in polygons_of(shape) if polygon.area > self.tolerance * polygon.length]

    def _add_slab(self, offset: float, width: float, unbroken: BaseGeometry) -> BaseGeometry:
        pieces = cut_faces(self.bay.slicer, offset, Role.MASONRY, Role.FILL, Role.LOAD).pieces
        masonry, fill, loads = (
            [p for p in pieces if p.part.role is role] for role in (Role.MASONRY, Role.FILL, Role.LOAD)
        )
        self.parts.update(piece.part for piece in pieces)
        layers = list(_by_unit_weight(masonry, self.ground))
        solid = shapely.union_all([shape for _, shape in layers])
        standing = self._standing(solid, unbroken)
        for unit_weight, shape in layers:
            carried = shape if standing.is_empty else shape - standing
            self.self_supporting += unit_weight * width * (shape.area - carried.area)
            self._add_masonry(carried, unit_weight * width)
        new = [piece for piece in masonry if piece.part not in self.carried]
        inner = shapely.point_on_surface([piece.shape for piece in new])
        for piece, point, block in zip(new, inner, self.assembly.tree.nearest(inner), strict=True):
            if not standing.intersects(point):
                self.carried[piece.part] = int(block)
        taken = solid
        for unit_weight, shape in _by_unit_weight(fill, solid):
            self._add_fill(Role.FILL, self._strips(shape), unit_weight * width)
            taken = taken | shape
        for unit_weight, shape in _by_unit_weight(loads, taken):
            self._add_load(shape, unit_weight * width, taken)
        return solid

    def _reaches_ground(self, shape: Polygon) -> bool:
        left, bottom, right, _ = shape.bounds
        foot = self.feet[np.abs(self.feet[:, 0] - (left + right) / 2).argmin()]
        return bool(bottom < min(foot[1], self.feet[:, 1].min() + 0.25 * self.height) + 0.02 * self.height)

    def _standing(self, solid: BaseGeometry, unbroken: BaseGeometry) -> BaseGeometry:
        """What in a slab stands on ground of its own: a cross wall, a separate pier, a buttress off the plane."""
        standing = []
        for body in filter(self._reaches_ground, polygons_of(solid)):
            legs = [leg for leg in self._real(body - self.outline) if self._reaches_ground(leg)]
            walled = sum(leg.area for leg in legs) > 0.5 * body.area
            if walled or (body & unbroken).area < 0.02 * body.area:
                standing.append(body)
            else:
                standing += legs
        return shapely.union_all(standing)

    def _add_masonry(self, shape: BaseGeometry, per_area: float) -> None:
        if shape.is_empty:
            return
        blocks = self.assembly.blocks
        self.ledger.add(Role.MASONRY, np.arange(len(blocks)), per_area * shapely.area(blocks), self.assembly.centroids)
        absent = np.array(self._real(self.outline - shape), dtype=object)
        if len(absent):
            hole, block = self.assembly.tree.query(absent, predicate="intersects")
            lost = shapely.intersection(absent[hole], self.assembly.tree.geometries[block])
            some = shapely.area(lost) > 0
            self.ledger.add(Role.MASONRY, block[some], -per_area * shapely.area(lost[some]), _centroids(lost[some]))
        strips = self._strips(shape - self.outline)
        if strips:
            centres = _centroids(strips)
            drops, below = self._drop(centres)
            nearest = self.assembly.nearest_blocks(centres)
            aside = shapely.distance(self.assembly.tree.geometries[nearest], shapely.points(centres))
            carriers = np.where(drops < 3 * aside + 0.25 * self.height, below, nearest)
            self.ledger.add(Role.MASONRY, carriers, per_area * shapely.area(strips), centres)

    def _strips(self, shape: BaseGeometry) -> list[Polygon]:
        strips: list[Polygon] = []
        for polygon in self._real(shape):
            left, bottom, right, top = polygon.bounds
            cuts = np.linspace(left, right, int(np.ceil((right - left) * STRIPS / self.height)) + 1)
            strips += polygons_of(shapely.intersection(polygon, shapely.box(cuts[:-1], bottom, cuts[1:], top)))
        return strips

    def _drop(self, points: Floats) -> tuple[Floats, Ints]:
        """How far each point would fall before it met the outline, and onto which block."""
        drops, _ = self.boundary.cast(points, -UP, 3 * self.height)
        return drops, self.assembly.nearest_blocks(points - np.where(np.isfinite(drops), drops, 0)[:, None] * UP)

    def _add_fill(self, role: Role, strips: list[Polygon], per_area: float) -> None:
        centres = _centroids(strips)
        drops, below = self._drop(centres)
        lands = np.isfinite(drops)
        self.ledger.add(role, below[lands], per_area * shapely.area(strips)[lands], centres[lands])

    def _add_load(self, shape: BaseGeometry, per_area: float, solid: BaseGeometry) -> None:
        """A floor laid on masonry or fill weighs on what is beneath it; one that spans waits for its bearings."""
        reach = 0.01 * self.height
        strips = [
            strip for strip in self._strips(shape) if strip.bounds[3] > self.feet[:, 1].min() + 0.15 * self.height
        ]
        if not strips:
            return
        centres = _centroids(strips)
        laid = shapely.intersects_xy(solid, centres[:, 0], shapely.bounds(strips)[:, 1] - reach)
        self._add_fill(Role.LOAD, [strip for strip, rests in zip(strips, laid, strict=True) if rests], per_area)
        self.spans.append((per_area * shapely.area(strips)[~laid], centres[~laid]))
        touching = [strip for strip in strips if shapely.dwithin(self.outline, strip, reach)]
        seats = polygons_of(shapely.union_all(shapely.buffer(touching, 3 * reach, quad_segs=1)) & self.outline)
        self.bearings.append(_centroids(seats))

    def _onto_bearings(self) -> None:
        bearings = np.concatenate([np.empty((0, 2)), *self.bearings])
        if len(bearings):
            tree = shapely.STRtree(shapely.points(bearings))
            for weights, centres in self.spans:
                seats = bearings[tree.nearest(shapely.points(centres))]
                self.ledger.add(Role.LOAD, self.assembly.nearest_blocks(seats), weights, seats)


def _lunes(bay: Bay, assembly: Assembly) -> Takeoff:
    """Each half of a dome's section swept through half a turn."""
    ledger, pieces = _new_ledger(assembly), bay.section.pieces
    owners = shapely.STRtree([piece.shape for piece in pieces]).nearest(shapely.points(assembly.centroids))
    fill = cut_faces(bay.slicer, 0.0, Role.FILL).pieces
    bodies = [(Role.MASONRY, block, pieces[owner].part) for block, owner in zip(assembly.blocks, owners, strict=True)]
    left, bottom, right, top = bay.section.outline.bounds
    cuts = np.linspace(left, right, 2 * STRIPS)
    for piece in fill:
        strips = shapely.intersection(
            piece.shape - bay.section.outline, shapely.box(cuts[:-1], bottom, cuts[1:], 2 * top - bottom)
        )
        bodies += [(Role.FILL, strip, piece.part) for strip in polygons_of(strips)]
    boundary = Obstacles(edges_of(bay.section.outline))
    for index, (role, shape, part) in enumerate(bodies):
        volume, centre = _half_turn(shape)
        block = np.array([index])
        if role is Role.FILL:
            drop, _ = boundary.cast(centre[None], -UP, 3 * (top - bottom))
            block = assembly.nearest_blocks(centre[None] - np.nan_to_num(drop, posinf=0)[:, None] * UP)
        ledger.add(role, block, np.array([part.unit_weight * volume]), centre[None])
    radii = np.abs(assembly.joint_ends[..., 0])
    round_parts = [part for part in bay.slicer.model.having(Role.MASONRY) if part.vertices[:, 2].mean() > bottom]
    middles = np.array([bay.section.plane.to_frame(part.vertices).mean(axis=0) for part in round_parts]).reshape(-1, 3)
    places = np.column_stack([length(middles[:, :2]), middles[:, 2]])
    carried = zip(round_parts, assembly.nearest_blocks(places).tolist(), places[:, 0] < right, strict=True)
    return Takeoff(
        masses=ledger.masses(np.pi * np.maximum(radii, 0.05 * radii.max())),
        totals=dict(ledger.totals),
        self_supporting=0.0,
        fill=shapely.union_all([piece.shape for piece in fill]),
        carried={part: block for part, block, within in carried if within},
        weight_sources=_sources([part for _, _, part in bodies]),
        continuous=bay.section.outline,
        is_prismatic=False,
    )


def _half_turn(shape: Polygon) -> tuple[float, Floats]:
    """The volume that a shape sweeps in half a turn about u = 0, and the centre of a thin lune of it."""
    left, bottom, right, top = shape.bounds
    volume, moment = 0.0, np.zeros(2)
    for side, limit in ((-1, min(left, 0) - 1), (1, max(right, 0) + 1)):
        edges = edges_of(shape & shapely.box(0, bottom - 1, limit, top + 1)) - [0, bottom]
        (u0, z0), (u1, z1), twice = edges[:, 0].T, edges[:, 1].T, side * cross(edges[:, 0], edges[:, 1])
        volume += float(twice @ (u0 + u1)) / 6
        moment += [twice @ (u0**2 + u0 * u1 + u1**2) / 12, twice @ (u0 * (2 * z0 + z1) + u1 * (z0 + 2 * z1)) / 24]
    return np.pi * volume, moment / volume + [0, bottom]
