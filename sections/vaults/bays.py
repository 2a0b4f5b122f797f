"""Find the bays of vaults that curve both ways, and name their kinds."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
import shapely

from sections.maths.geometry import Floats, Ints, as_point, left_of, length, unit
from sections.model import Part
from sections.recognition.cells import NONE
from sections.recognition.spans import Span, SpanKind
from sections.recognition.structure import Structure
from sections.recognition.tolerances import BRIDGED, MOST, SAME_VAULT
from sections.vaults.grids import MOST_CORNERS, Fan, Quad
from sections.vaults.relief import Relief
from sections.vaults.tolerances import CROSSING, EDGE, HAUNCH, LUNETTE, OUT_OF_ROUND, RIB, STEEPEST_SAIL

BEARINGS = 96  # on which a dome's supports are looked for


class VaultKind(StrEnum):
    GROIN = "groin"
    RIBBED = "ribbed"
    BARREL = "barrel"  # with lunettes
    CLOISTER = "cloister"
    SAIL = "sail"
    DOME = "dome"
    OTHER = "other"


@dataclass(frozen=True, eq=False)
class VaultBay:
    kind: VaultKind
    relief: Relief
    grid: Quad | Fan
    course: int  # of the stack, just under the springing
    crown: float  # of the underside
    dome: Span | None = None

    @property
    def structure(self) -> Structure:
        return self.relief.structure

    @property
    def rise(self) -> float:
        return self.crown - self.relief.level

    @cached_property
    def plan(self) -> shapely.Polygon:
        return shapely.Polygon(self.grid.outline)

    @cached_property
    def ledges(self) -> Ints:
        """Those of the structure that make its underside."""
        ledges, grain = self.structure.ledges, self.structure.grain
        plan = self.plan.buffer(grain.cell / 2)
        own = ledges.index.within(plan.bounds)
        own = own[(ledges.courses[own] >= self.course) & (ledges.levels[own] < self.crown + 2 * grain.course)]
        return np.asarray(own[shapely.contains_xy(plan, *ledges.middles[own].T)])

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return parts_on(self.structure, self.ledges)


def parts_on(structure: Structure, ledges: Ints) -> tuple[Part, ...]:
    """The parts that make an underside."""
    cells = structure.takedown
    own = np.flatnonzero(np.isin(cells.ledges, ledges) & (cells.parts != NONE))
    return tuple(structure.masonry[index] for index in np.unique(cells.parts[own]))


def bays_of(structure: Structure) -> list[VaultBay]:
    """All but round domes, which lunes solve, and barrels, which sections do."""
    least = BRIDGED * structure.grain.scale
    spans = [span for span in structure.spans if span.width > least and structure.stack.is_surveyed(span.plan)]
    domes = (_domed(structure, span) for span in spans if span.kind is SpanKind.DOME and span.is_whole)
    bays = [*_cross_vaults(structure, [span for span in spans if span.kind is SpanKind.ARCH]), *filter(None, domes)]
    tree = shapely.STRtree([bay.plan for bay in bays])
    return [_to_its_edges(bay, [bays[i] for i in tree.query(bay.relief.plan) if bays[i] is not bay]) for bay in bays]


def _cross_vaults(structure: Structure, arches: list[Span]) -> list[VaultBay]:
    """Each rectangle in which two barrels cut into each other, and which has a support at every corner."""
    found = []
    plans = np.array([span.plan for span in arches], dtype=object)
    for i, j in shapely.STRtree(plans).query(plans, "dwithin", 1.0).T.tolist() if arches else ():
        main, side = sorted((arches[i], arches[j]), key=lambda span: -round(span.width, 1))
        level = max(main.springing, side.springing) < min(main.crown, side.crown)
        if i < j and level and abs(np.dot(main.direction, side.direction)) < CROSSING:
            axes = np.array([main.direction, side.direction])
            (a, b), (c, d) = (np.percentile(s.corners[:, :2] @ s.direction, [0, 100]) for s in (main, side))
            corners = np.linalg.solve(axes, np.array([[a, b, b, a], [c, c, d, d]])).T
            bay = shapely.Polygon(corners)
            if min((bay & span.plan).area for span in (main, side)) > SAME_VAULT / 8 * bay.area:
                found.append((bay, corners, main, side))
    kept: list[VaultBay] = []
    for bay, corners, main, side in sorted(found, key=lambda each: -round(each[0].area, 1)):
        storey = [each.plan for each in kept if each.relief.level < main.crown and main.springing < each.crown]
        if not np.any(shapely.area(shapely.intersection(storey, bay)) > (1 - MOST) * bay.area):
            inside = np.flatnonzero(shapely.area(shapely.intersection(plans, bay)) > shapely.area(plans) / 2)
            ribs = [arches[i] for i in inside if main.springing < arches[i].crown < main.crown + structure.grain.course]
            kept += filter(None, [_cross_vault(structure, corners, main, side, *ribs)])
    return sorted(kept, key=lambda bay: (-round(bay.crown, 1), *bay.grid.centre[::-1].round(1)))


def _springing_course(structure: Structure, span: Span) -> int:
    """The lowest from which its underside goes on up without a break, past any rough stones in the wall below."""
    ledges, stack = structure.ledges, structure.stack
    own = np.unique(ledges.courses[span.ledges])
    breaks = np.flatnonzero(np.diff(stack.tops[own]) > 2 * structure.grain.course + structure.grain.blur)
    projected = [
        (ledges.projections * ledges.lengths)[span.ledges][ledges.courses[span.ledges] <= own[i]].sum() for i in breaks
    ]
    slight = breaks[np.array(projected) < OUT_OF_ROUND * span.plan.area]
    return int(own[slight.max(initial=-1) + 1])


def _relief(structure: Structure, corners: Floats, *spans: Span) -> tuple[Relief, int]:
    index = min(_springing_course(structure, span) for span in spans)
    course, grain, crown = structure.stack.courses[index], structure.grain, max(span.crown for span in spans)
    level = max(course.low + 4 * grain.blur, course.high - 1.5 * grain.course)
    plan = shapely.Polygon(corners).buffer(2 * EDGE * spans[0].width, join_style="mitre")
    direction = as_point(unit(corners[1] - corners[0])) if spans[0].axis else spans[0].direction
    return Relief(structure, plan, direction, level, crown + HAUNCH * (crown - level) + 2 * grain.course), index


def _on_supports(relief: Relief, corners: Floats) -> Floats | None:
    """Each corner moved along its diagonal to the face of the support there. None if one has none."""
    centre = corners.mean(axis=0)
    ends = centre + 1.5 * (corners - centre)
    faces = relief.last_clear(centre + (corners - centre) / 2, ends)
    shares = length(faces - centre) / length(corners - centre)
    return faces if np.all((shares > MOST) & (shares < 2 - MOST)) else None


def _on_the_groins(relief: Relief, corners: Floats) -> Floats:
    """The same area, in the proportions whose diagonals run lowest. A lunette's groins run elsewhere."""
    grid, best, reach = Quad(corners), 0.0, SAME_VAULT / 2
    signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    for stage in range(3):
        tries = best + np.linspace(-reach, reach, 13)
        arms = np.exp(np.outer(tries, [1, -1]))[:, None, None] * signs * np.array([0.2, 0.25, 0.3, 0.35])[:, None, None]
        lows = np.nan_to_num(relief.at(grid.at(0.5 + arms)).lows, nan=relief.ceiling).mean(axis=(1, 2))
        if not stage and lows.argmin() in (0, len(tries) - 1):
            return corners
        # A rib's soffit is level across, and the groin is over its middle.
        best, reach = float(tries[lows < lows.min() + relief.structure.grain.blur / 10].mean()), reach / 6
    return grid.at(0.5 + np.exp([best, -best]) * signs / 2)


def _cross_vault(structure: Structure, corners: Floats, main: Span, side: Span, *ribs: Span) -> VaultBay | None:
    relief, course = _relief(structure, corners, main, side, *ribs)
    if (faces := _on_supports(relief, _on_the_groins(relief, corners))) is None:
        return None
    grid, crown = Quad(faces), max(main.crown, side.crown)
    runs = relief.at(grid.at(np.array([[0.35, 0.35], [0.35, 0.2], [0.5, 0.5], [0.02, 0.5], [0.98, 0.5]])))
    groin, web = (runs.highs - runs.lows)[:2]
    kind = VaultKind.RIBBED if groin > RIB * web else VaultKind.GROIN
    if (
        abs(main.crown - side.crown) > LUNETTE * (crown - relief.level) + structure.grain.course
        and side.width < MOST * main.width
    ):
        kind = VaultKind.BARREL
    return VaultBay(kind, relief, grid, course, float(np.nanmax([crown, runs.lows[2]])))


def _domed(structure: Structure, span: Span) -> VaultBay | None:
    course, axis = structure.stack.courses[_springing_course(structure, span)], span.middle[:2]
    turns = (np.arange(BEARINGS) + 0.5) * 2 * np.pi / BEARINGS
    rays = np.column_stack([np.cos(turns), np.sin(turns)])
    reaches = course.boundary.cast(np.tile(axis, (BEARINGS, 1)), rays, span.width, 0.0)[0]
    met = reaches < (1 + SAME_VAULT) * span.width / 2
    if course.holds(axis) or not met.any() or np.median(reaches[met]) < span.width / 4:
        return None  # a ring round a pier or a court
    if met.mean() > MOST:
        room = min(_rooms(course.shape, axis, span.width), key=shapely.Point(axis).distance)
        room = (room & shapely.Polygon(axis + reaches[met, None] * rays[met]).buffer(span.width / 20)).convex_hull
        corners = shapely.get_coordinates(shapely.orient_polygons(room.simplify(OUT_OF_ROUND * span.width / 8)))[:-1]
        if np.ptp(np.percentile(reaches[met], [5, 95])) < OUT_OF_ROUND * span.width / 2 + 2 * structure.grain.blur:
            return None
        if room.area < (1 - SAME_VAULT / 2) * room.oriented_envelope.area:
            relief, index = _relief(structure, corners, span)
            is_regular = room.centroid.distance(room.oriented_envelope.centroid) < OUT_OF_ROUND * span.width / 4
            kind = VaultKind.DOME if is_regular or len(corners) <= MOST_CORNERS else VaultKind.OTHER
            return VaultBay(kind, relief, Fan.within(room, corners), index, span.crown, span)
    else:
        starts = np.flatnonzero(met & ~np.roll(met, 1))
        if len(starts) != 4:
            return None
        piers = np.split(np.roll(np.arange(BEARINGS), -starts[0]), starts[1:] - starts[0])
        nearest = [own[np.where(met[own], reaches[own], np.inf).argmin()] for own in piers]
        tips = shapely.points(axis + reaches[nearest, None] * rays[nearest])
        bodies = [min(course.bodies, key=tip.distance) for tip in tips]
        room = shapely.multipoints(shapely.get_point(shapely.shortest_line(bodies, shapely.Point(axis)), 0))
    return _on_a_square(structure, span, shapely.get_coordinates(room.oriented_envelope)[:4])


def _rooms(shape: shapely.Geometry, axis: Floats, width: float) -> list[shapely.Polygon]:
    """The air about an axis, with doors and windows shut."""
    air, shutter = shapely.Point(axis).buffer(width) - shape, SAME_VAULT * width / 2
    opened = air.buffer(-shutter, join_style="mitre").buffer(shutter, join_style="mitre")
    return list(shapely.get_parts(opened & air))


def _on_a_square(structure: Structure, span: Span, corners: Floats) -> VaultBay | None:
    relief, course = _relief(structure, corners, span)
    faces = _on_supports(relief, corners)
    grid = Quad(corners if faces is None else faces)  # the corners of a rubble wall may be open joints
    points = grid.at(np.array([[0.5, 0.005], [0.5, 0.05]]))
    edge, inner = relief.at(points).lows
    kind = VaultKind.SAIL if edge > relief.level + HAUNCH * (span.crown - relief.level) else VaultKind.CLOISTER
    if kind is VaultKind.SAIL and not inner - edge < STEEPEST_SAIL * length(points[1] - points[0]):
        return None
    return VaultBay(kind, relief, grid, course, span.crown, span)


def _to_its_edges(bay: VaultBay, others: list[VaultBay]) -> VaultBay:
    """Take each side out to a wall, to the end of the masonry, or halfway to the next bay."""
    if not isinstance(bay.grid, Quad):
        return bay
    corners, blur = bay.grid.corners, bay.structure.grain.blur
    beside = [o.plan for o in others if o.relief.level < bay.crown and bay.relief.level < o.crown]
    margins = []
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        outward = left_of(unit(end - start))
        outward *= np.sign(outward @ (start - corners.mean(axis=0)))
        feet = start + np.array([0.3, 0.5, 0.7])[:, None] * (end - start)
        near, far = -SAME_VAULT / 2 * bay.grid.sides.min(), EDGE * bay.grid.sides.max()
        way = shapely.LineString([feet[1] + near * outward, feet[1] + 2 * far * outward])
        met = shapely.get_coordinates(shapely.intersection(beside, way))
        far = min(far, float(((met - feet[1]) @ outward).min(initial=np.inf)) / 2)
        for _ in range(3):
            steps = np.linspace(near, far, 33)
            runs = bay.relief.at(feet[:, None] + steps[:, None] * outward)
            joined = (runs.lows[:, 1:] < runs.highs[:, :-1]) & (runs.highs[:, 1:] > runs.lows[:, :-1])
            if (last := int(np.append(joined.sum(axis=0) == joined[:, 0].sum(), False).argmin())) == len(steps) - 1:
                break
            near, far = steps[last : last + 2]
        margins.append(far - 2 * blur)
    return replace(bay, grid=Quad(corners, np.array(margins)))
