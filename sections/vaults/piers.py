"""The piers and walls under vaults, as rigid blocks on level beds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import Floats, length, polygons_of
from sections.maths.graphs import groups
from sections.recognition.cells import NONE
from sections.recognition.spans import Span
from sections.recognition.structure import Structure
from sections.recognition.takedown import Passage
from sections.recognition.tolerances import MOST
from sections.vaults.bays import VaultBay, VaultKind
from sections.vaults.tolerances import BEDS, SAME_DEPTH, SECTORS

Seat = tuple[int, int]  # a bay, and one of its supports
MOST_SECTORS = 3  # of a wall that act as one over a door


@dataclass(frozen=True, eq=False)
class Bed:
    level: float
    outline: Floats  # (n, 2), convex and anticlockwise
    weight: float  # kN on it, without the vaults
    centre: Floats  # (2,) of that weight


@dataclass(frozen=True, eq=False)
class Pier:
    """Or a length of wall."""

    seats: tuple[Seat, ...]
    beds: tuple[Bed, ...]  # from the top down
    plan: BaseGeometry  # of all its courses


def _bodies(bay: VaultBay, points: Floats) -> list[shapely.Polygon]:
    course = bay.structure.stack.courses[bay.course]
    return [course.bodies[index] for index in course.body_at(points)]


def sharing_piers(bays: Sequence[VaultBay]) -> list[list[VaultBay]]:
    """The sets of bays that push on the same masonry."""
    if not bays:
        return []
    bodies = [(index, body) for index, bay in enumerate(bays) for body in set(_bodies(bay, bay.grid.outline))]
    owners, tree = np.array([index for index, _ in bodies], np.int64), shapely.STRtree([body for _, body in bodies])
    labels = groups(len(bays), *owners[tree.query(tree.geometries, "intersects")])
    return [[bays[index] for index in np.flatnonzero(labels == label).tolist()] for label in np.unique(labels)]


def has_walls(bay: VaultBay) -> bool:
    """Whether masonry runs from one of its supports to the next."""
    return len(set(_bodies(bay, bay.grid.outline))) < 4


def bear_other_arches(bays: Sequence[VaultBay], pushes: Callable[[Span], bool]) -> bool:
    """Whether flyers, arcades or barrels push on the supports too. Sections must then judge those."""
    structure, own = bays[0].structure, np.concatenate([bay.ledges for bay in bays])
    supports = [set(_bodies(bay, bay.grid.outline)) for bay in bays]
    plans = [bay.plan for bay in bays]
    bodies = [body & bay.relief.plan for each, bay in zip(supports, bays, strict=True) for body in each]
    near = shapely.union_all([*plans, *bodies]).buffer(structure.grain.cell)
    shapely.prepare(near)
    return any(
        span.is_arched
        and shapely.contains_xy(near, *structure.ledges.middles[span.ledges].T).any()
        and np.isin(span.ledges, own).mean() < MOST
        and pushes(span)
        for span in structure.spans
    )


def piers_under(bays: Sequence[VaultBay], seats: Sequence[Floats], own: Sequence[int]) -> list[Pier] | None:
    """Those of some bays that share them. None if one does not go down to the ground.

    `seats` are the (k, 2) survey points at which each bay meets its supports.
    """
    every = [(bay, k) for bay in own for k in range(len(seats[bay]))]
    tree = shapely.STRtree([body for bay in own for body in _bodies(bays[bay], seats[bay])])
    first, second = tree.query(tree.geometries, "intersects")
    points, side = np.concatenate([seats[bay] for bay in own]), min(bays[bay].grid.sides.min() for bay in own)
    owners = np.array([bay for bay, _ in every])
    together = (owners[first] != owners[second]) & (length(points[first] - points[second]) < side / 2)
    shared = groups(len(every), first[together], second[together])
    sets = [tuple(every[index] for index in np.flatnonzero(shared == label)) for label in np.unique(shared)]
    if len(own) == 1 and len(every) == SECTORS:
        piers = _wall_in_lengths(bays, seats, own[0])
    else:
        piers = _piers(bays, seats, sets) if all(len(seats[bay]) == 4 for bay in own) else None
    return [pier for pier in piers if pier] if piers and all(piers) else None


def _wall_in_lengths(bays: Sequence[VaultBay], seats: Sequence[Floats], bay: int) -> list[Pier | None] | None:
    """A length that ends over a door is joined to those beside it."""
    piers = _piers(bays, seats, [((bay, k),) for k in range(SECTORS)])
    loose = np.flatnonzero([pier is None for pier in piers])
    if not len(loose):
        return piers
    labels = groups(SECTORS, np.tile(loose, 2), np.concatenate([loose - 1, loose + 1]) % SECTORS)
    sets = [tuple((bay, k) for k in np.flatnonzero(labels == label).tolist()) for label in np.unique(labels)]
    return _piers(bays, seats, sets) if max(map(len, sets)) <= MOST_SECTORS + 1 else None


def _piers(bays: Sequence[VaultBay], seats: Sequence[Floats], sets: Sequence[tuple[Seat, ...]]) -> list[Pier | None]:
    """Each has the masonry that is nearer to its seats than to the others', as far as a thrust can spread."""
    structure, points = bays[0].structure, np.array([seats[bay][k] for each in sets for bay, k in each])
    levels = [min(bays[bay].relief.level for bay, _ in each) for each in sets]
    reach = max(max(levels) - structure.stack.courses[0].low, *(bays[bay].grid.sides.max() / 2 for bay, _ in sets[0]))
    distinct, place = np.unique(points.round(6), axis=0, return_inverse=True)
    sites = shapely.multipoints(distinct)
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=sites.buffer(2 * reach), ordered=True))
    owners, piers = np.repeat(np.arange(len(sets)), [len(each) for each in sets]), []
    for index, own in enumerate(sets):
        near = shapely.multipoints(points[owners == index])
        zone = shapely.union_all(cells[place.ravel()[owners == index]]) & near.buffer(reach, quad_segs=4)
        piers.append(_pier(structure, [bays[bay] for bay, _ in own], own, near, zone))
    return piers


def _pier(
    structure: Structure, bays: Sequence[VaultBay], seats: tuple[Seat, ...], near: BaseGeometry, zone: BaseGeometry
) -> Pier | None:
    courses, top, cells = structure.stack.courses, max(bay.course for bay in bays), structure.takedown
    # What lies over a bay is its network's to weigh.
    spanned = shapely.union_all([bay.plan - courses[bay.course].shape for bay in bays])
    plans: dict[int, BaseGeometry] = {}
    for order in (range(top, -1, -1), range(top + 1, len(courses))):
        last = plans.get(top, near.buffer(structure.grain.cell))
        for index in order:
            own = courses[index].shape & zone
            own = own - spanned if index > min(bay.course for bay in bays) else own
            if not (joined := [each for each in polygons_of(own) if each.intersects(last)]):
                break
            plans[index] = last = shapely.MultiPolygon(joined)
    if top not in plans:
        return None
    foot = min(plans)
    base = structure.cell_at(np.array([[*plans[foot].point_on_surface().coords[0], courses[foot].high - 1e-6]]))
    narrowest = min(plans[index].area for index in range(foot, top + 1))
    is_length = len(seats) == 1 and bays[0].kind in (
        VaultKind.CLOISTER,
        VaultKind.DOME,
        VaultKind.OTHER,
    )  # and may end over a door
    if cells.passages[base[0]] != Passage.GROUND or (is_length and narrowest < plans[top].area / 2):
        return None
    return Pier(seats, _beds(structure, plans, top, zone - spanned), shapely.union_all(list(plans.values())))


def _beds(structure: Structure, plans: dict[int, BaseGeometry], top: int, zone: BaseGeometry) -> tuple[Bed, ...]:
    """At both ends of each stretch that keeps one plan."""
    cells, bearings, courses = structure.takedown, structure.bearings, structure.stack.courses
    borne = np.flatnonzero((cells.bearing_cells != NONE) & shapely.contains_xy(zone, *cells.bearing_seats.T))
    load, beds = np.zeros(3), []
    for index in sorted(plans, reverse=True):
        plan, course = plans[index], courses[index]
        floors = borne[cells.courses[cells.bearing_cells[borne]] == index]
        floors = floors[shapely.dwithin(plan, shapely.points(cells.bearing_seats[floors]), structure.grain.joint)]
        load += bearings.weights[floors] @ np.column_stack([np.ones(len(floors)), cells.bearing_seats[floors]])
        weight = plan.area * (course.high - course.low) * course.pieces.unit_weight_in(plan)
        before, load = load, load + weight * np.array([1, *plan.centroid.coords[0]])
        hull = shapely.orient_polygons(plan.convex_hull.simplify(SAME_DEPTH * plan.area / plan.length))
        for level, beside, (total, *moment) in ((course.high, index + 1, before), (course.low, index - 1, load)):
            is_end = beside > top or beside not in plans or abs(plans[beside].area / plan.area - 1) > 1e-3
            if index <= top and is_end:
                centre = np.array(moment) / total if total else np.array(plan.centroid.coords[0])
                beds.append(Bed(level, shapely.get_coordinates(hull)[:-1], float(total), centre))
    return tuple(beds[i] for i in np.unique(np.linspace(0, len(beds) - 1, BEDS).round().astype(int)))
