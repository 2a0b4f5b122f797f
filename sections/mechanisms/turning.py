"""Mechanisms of one block that turns about a level hinge: a panel, a gable, a panel with wedges, and a corner."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sections.maths.geometry import Bools, Floats, Ints, cross, left_of, unit
from sections.mechanisms.blocks import Block, Piece, spin_toward
from sections.mechanisms.junctions import Junction
from sections.mechanisms.loads import Cause, Source
from sections.mechanisms.panels import Panel
from sections.mechanisms.setting import Setting
from sections.mechanisms.ties import Hold, bar_terms
from sections.mechanisms.tolerances import CRACK_ANGLES, CRACK_LEVELS, LOWEST_BLOCK, MOSTLY, SHORTEST_FACE, TIE_HEIGHT
from sections.mechanisms.walls import Wall
from sections.mechanisms.work import Anchorage, Kind, Term, Trials, Work
from sections.recognition.tolerances import Grain


@dataclass(frozen=True, eq=False)
class Cut:
    """What each of k trials takes from one wall: above its hinge, all between two values of s in each row."""

    cause: Cause
    wall: Wall
    starts: Floats  # (k or 1, rows or 1)
    ends: Floats
    high: float = np.inf

    def shares(self, points: Floats, levels: Floats) -> Bools:
        """(k, n): whether points of the wall are in the cut."""
        wall = self.wall.elevation
        s, rows = wall.framed(points)[0].clip(wall.edges[0], wall.edges[-1]), wall.row_at(points[:, 2])
        starts, ends = (each[:, rows] if each.shape[1] > 1 else each for each in (self.starts, self.ends))
        above = (points[:, 2] > levels[:, None] + 1e-6) & (points[:, 2] <= self.high + 1e-6)
        return np.asarray(above & (s >= starts) & (s <= ends))

    def piece(self, index: int, level: float) -> Piece:
        rows = np.zeros(len(self.wall.elevation.heights))
        starts, ends = (each[min(index, len(each) - 1)] + rows for each in (self.starts, self.ends))
        return Piece(self.wall.elevation, starts, ends, level, self.high)


def whole_cut(panel: Panel) -> Cut:
    return Cut(Cause.WALL, panel.wall, *np.reshape(panel.range, (2, 1, 1)))


def weights_of(cuts: Sequence[Cut], toes: Floats, direction: Floats) -> list[Term]:
    """The masonry and the loads of blocks that turn about (k, 3) points."""
    terms: dict[Source, Term] = {}
    levels = toes[:, 2:]
    for cut in cuts:
        wall = cut.wall.elevation
        weights, in_s, in_n = wall.sums_to(np.maximum(cut.starts, cut.ends)) - wall.sums_to(cut.starts)
        centres = (in_s * (wall.along @ direction) + in_n * (wall.normal @ direction)) / weights.clip(1e-12)
        arms = ((toes[:, :2] - wall.origin) @ direction)[:, None] - centres
        inside = (wall.middles > levels) & (wall.middles < cut.high)
        found = [Term.of(Source(cut.cause), arms, wall.middles - levels, weights * inside, 0.0, wall.heights**2 / 12)]
        for loads in cut.wall.loads:
            if (inside := cut.shares(loads.points, toes[:, 2])).any():
                own = np.flatnonzero(inside.any(axis=0))
                loads, inside = loads[own], inside[:, own]
                arms = (toes[:, :2] @ direction)[:, None] - loads.points[:, :2] @ direction
                forces = loads.forces @ direction * inside
                found.append(Term.of(loads.source, arms, loads.points[:, 2] - levels, loads.weights * inside, forces))
        for term in found:
            terms[term.source] = terms[term.source] + term if term.source in terms else term
    return list(terms.values())


def _set_back(terms: Sequence[Term], by: Floats) -> list[Term]:
    """The same about a hinge that lies further in."""
    return [
        Term(
            t.source, t.weight, t.mass, t.lift - by * t.weight, t.sway, t.square, t.force, t.push, t.tilt - by * t.force
        )
        for t in terms
    ]


def _trials(
    kind: Kind,
    cuts: Sequence[Cut],
    terms: Sequence[Term],
    back: Floats,
    hinges: Floats,
    direction: Floats,
    holds: Sequence[Hold],
    anchor: Callable[[int], Floats],
    slack: float,
    angles: Floats | None = None,
) -> Trials:
    """The hinges lie `back` from the face, and `anchor` gives the point at which a tie would go."""
    toes, directions = hinges[:, 0], np.tile(direction, (len(hinges), 1))

    def motion(points: Floats) -> tuple[Floats, Floats, Floats]:
        shares = np.zeros((len(toes), len(points)))
        for cut in cuts:
            lowered = np.column_stack([points[:, :2], points[:, 2].clip(None, cut.wall.elevation.levels[-1])])
            inside = cut.shares(lowered, toes[:, 2]) & cut.wall.elevation.holds(points, slack)
            shares = np.maximum(shares, inside * _own_share(cut, points))
        return shares, (toes[:, :2] @ direction)[:, None] - points[:, :2] @ direction, points[:, 2] - toes[:, 2:]

    def blocks(index: int) -> tuple[Block, ...]:
        pieces = tuple(cut.piece(index, float(toes[index, 2])) for cut in cuts)
        return (Block(toes[index], spin_toward(direction), pieces),)

    def anchorage(index: int) -> Anchorage:
        point = anchor(index)
        return Anchorage(point, direction, float(point[2] - toes[index, 2]))

    work = Work((*terms, *bar_terms(holds, Work(tuple(terms)), directions, motion)))
    travels, crushing = work.rocking_travel, back * work.total.weight
    return Trials(kind, work, hinges, directions, toes[:, 2], travels, blocks, anchorage, angles, None, crushing)


def _own_share(cut: Cut, points: Floats) -> Floats:
    """A tie in a cross wall between two panels gives each half its force."""
    wall, shares = cut.wall.elevation, np.ones(len(points))
    if cut.cause is Cause.WALL and cut.starts.size == cut.ends.size == 1:
        s, start, end = wall.framed(points)[0], cut.starts.item(), cut.ends.item()
        for each in cut.wall.junctions:
            goes_on = (each.first < start + wall.thickness < each.last + wall.thickness and start > wall.edges[0]) or (
                each.first - wall.thickness < end - wall.thickness < each.last and end < wall.edges[-1]
            )
            shares[(s > each.first) & (s < each.last) & goes_on] = 0.5
    return shares


def hinges_of(panel: Panel, rows: Ints, set_back: Floats | float = 0.0) -> Floats:
    """(k, 2, 3): under as much of the panel as stands on each row's bed."""
    wall, (first, last) = panel.wall.elevation, panel.columns
    standing = wall.top_rows[first:last] > rows[:, None]
    ends = np.column_stack([first + standing.argmax(axis=1), last - standing[:, ::-1].argmax(axis=1)])
    plan = wall.placed(wall.edges[ends], (panel.beds[0][rows] - set_back)[:, None])
    return np.concatenate([plan, wall.levels[rows, None, None] + np.zeros((2, 1))], axis=2)


def crushed(panel: Panel, rows: Ints, loads: Floats, setting: Setting) -> Floats:
    """How far behind the face a hinge lies, for the bed to carry its load: N / 2fb."""
    return np.asarray(loads.clip(0) / (2 * setting.strength.along(hinges_of(panel, rows)) * panel.beds[1][rows]))


def tie_point(panel: Panel, rows: Ints, grain: Grain, index: int) -> Floats:
    """Just under the eaves; or for a hinge near or above them, most of the way to the top."""
    wall = panel.wall.elevation
    level, tops = wall.levels[rows[index]], wall.levels[wall.top_rows[slice(*panel.columns)]]
    returns = [end.behind.top for end in panel.ends if end.behind]
    eaves = min([np.quantile(tops, MOSTLY**2, method="lower"), *returns]) - grain.cell
    is_low = eaves - level > MOSTLY * (panel.top - level)
    return on_face(panel, float(eaves if is_low else level + TIE_HEIGHT * (panel.top - level)))


def on_face(panel: Panel, level: float) -> Floats:
    """The point of masonry at a level that is nearest to the panel's middle."""
    wall, own = panel.wall.elevation, slice(*panel.columns)
    row = int(wall.row_at(np.array(level)))
    apart = np.abs(wall.places[own] - np.mean(panel.range)) + np.where(wall.solid[row, own], 0, np.inf)
    column = own.start + int(apart.argmin())
    return np.append(wall.placed(wall.places[column], wall.fronts[row, column]), level)


def overturning(panel: Panel, rows: Ints, holds: Sequence[Hold], setting: Setting, grain: Grain) -> Trials:
    cuts, normal = [whole_cut(panel)], panel.wall.elevation.normal
    terms = weights_of(cuts, hinges_of(panel, rows)[:, 0], normal)
    back = crushed(panel, rows, Work(tuple(terms)).total.weight, setting)
    terms = _set_back(terms, back)
    terms += _handed_sideways(panel, rows, terms, setting.friction)
    kind, hinges = Kind.GABLE if panel.is_gable else Kind.OVERTURNING, hinges_of(panel, rows, back)
    return _trials(
        kind, cuts, terms, back, hinges, normal, holds, partial(tie_point, panel, rows, grain), grain.cell / 2
    )


def _handed_sideways(panel: Panel, rows: Ints, terms: Sequence[Term], friction: float) -> list[Term]:
    """A bay arches to its ends under a vault's push, as far as the friction of its beds allows: as in the sections."""
    thrusts = [term for term in terms if term.source.cause is Cause.THRUST]
    if not (panel.is_bay and thrusts):
        return []
    wall, thrust = panel.wall.elevation, sum(thrusts[1:], thrusts[0])
    ends = sum(end.held > wall.levels[rows] for end in panel.ends)
    capacity = ends**2 * friction * Work(tuple(terms)).total.weight * wall.thickness / np.ptp(panel.range)
    return [
        thrust.scaled(Source(Cause.ARCHING), -np.minimum(capacity / thrust.force.clip(1e-12), 1) * (thrust.force > 0))
    ]


def spaced(rows: Ints) -> Ints:
    return rows[:: -(-len(rows) // CRACK_LEVELS)] if len(rows) else rows


def _wedge(junction: Junction, wall: Wall, levels: Floats, slopes: Floats, high: float) -> tuple[Cut, Bools]:
    """What cracks that rise from a junction cut out of its other wall, and whether each reaches that wall's top."""
    other, root, away = wall.elevation, junction.root, junction.away
    tips = root + away * slopes[:, None] * (other.middles - levels[:, None]).clip(0)
    crossing = [(each.first, each.last)[away < 0] for each in wall.junctions if not each.is_butt]
    stops = [place for place in crossing if (place - root) * away > other.thickness]
    stop = min([*stops, other.edges[-1 if away > 0 else 0]], key=lambda place: (place - root) * away)
    # The crack comes out at the top if the wall is no higher than that where it would meet the obstacle.
    last = other.column_at(np.array(stop - away * other.thickness / 2))
    top = min(float(other.levels[other.top_rows[last]]), high)
    fits = slopes * (top - levels) <= (stop - root) * away + 1e-6
    starts, ends = (np.full((1, 1), root), tips.clip(min(root, stop), max(root, stop)))[::away]
    return Cut(Cause.WEDGE, wall, starts, ends, high), fits


def _friction(cut: Cut, junction: Junction, levels: Floats, angles: Floats, setting: Setting) -> Term:
    """On the beds that a crack steeper than the courses' own steps must drag apart."""
    wall = cut.wall.elevation
    tips = (cut.ends if junction.away > 0 else cut.starts) + junction.away * wall.thickness / 100
    columns, rows = wall.column_at(tips), np.arange(len(wall.heights))
    depths = (np.minimum(wall.levels[wall.top_rows[columns]], min(cut.high, junction.top)) - wall.middles).clip(0)
    grip = (1 - angles / setting.crack_angle) * setting.friction * np.tan(setting.crack_angle)
    unit_weights = np.broadcast_to(wall.unit_weights, wall.fronts.shape)[rows, columns]
    weights = (wall.fronts[rows, columns] - wall.backs[rows, columns]) * unit_weights
    forces = grip[:, None] * weights * depths * wall.heights * (wall.middles > levels[:, None])
    return Term.of(Source(Cause.FRICTION), np.zeros((1, 1)), wall.middles - levels[:, None], forces=-forces)


def with_wedges(
    panel: Panel,
    rows: Ints,
    returns: Sequence[Junction],
    walls: Mapping[int, Wall],
    holds: Sequence[Hold],
    setting: Setting,
    grain: Grain,
) -> Trials | None:
    wall = panel.wall.elevation
    rows = spaced(rows)
    rows, angles = np.tile(rows, len(CRACK_ANGLES)), CRACK_ANGLES.repeat(len(rows)) * setting.crack_angle

    def wedges() -> list[tuple[Cut, Bools]]:
        levels, slopes = wall.levels[rows], np.tan(angles)
        return [_wedge(each, walls[each.other], levels, slopes, min(each.top, panel.top)) for each in returns]

    fits = np.all([fits for _, fits in wedges()], axis=0)
    if not fits.any():
        return None
    rows, angles = rows[fits], angles[fits]
    cuts = [whole_cut(panel), *(cut for cut, _ in wedges())]
    terms = weights_of(cuts, hinges_of(panel, rows)[:, 0], wall.normal)
    back = crushed(panel, rows, Work(tuple(terms)).total.weight, setting)
    frictions = [_friction(*pair, wall.levels[rows], angles, setting) for pair in zip(cuts[1:], returns, strict=True)]
    terms = [*_set_back(terms, back), sum(frictions[1:], frictions[0])]
    hinges, anchors = hinges_of(panel, rows, back), partial(tie_point, panel, rows, grain)
    return _trials(Kind.WITH_WEDGES, cuts, terms, back, hinges, wall.normal, holds, anchors, grain.cell / 2, angles)


def corners_of(wall: Wall, walls: Mapping[int, Wall]) -> Iterator[tuple[Junction, Junction]]:
    """Where this wall and a later one both end: the junction as each of them sees it."""
    for junction in wall.junctions:
        for twin in walls[junction.other].junctions if junction.other > wall.index else ():
            pairs = ((wall, junction, twin), (walls[junction.other], twin, junction))
            if twin.other == wall.index and all(_ends_at(*pair) for pair in pairs):
                yield junction, twin


def _ends_at(wall: Wall, junction: Junction, twin: Junction) -> bool:
    elevation = wall.elevation
    beyond = junction.first - elevation.edges[0] if twin.away > 0 else elevation.edges[-1] - junction.last
    is_single = sum(each.other == junction.other for each in wall.junctions) == 1
    return bool(is_single and beyond < SHORTEST_FACE * elevation.thickness and not junction.is_butt)


def corner(
    first: Wall, second: Wall, junction: Junction, twin: Junction, holds: Sequence[Hold], setting: Setting, grain: Grain
) -> Trials | None:
    """`junction` is the first wall's, and `twin` the second's."""
    one, other = (
        wall.facing(-each.side * wall.elevation.normal).elevation for wall, each in ((first, junction), (second, twin))
    )
    top, bottom = min(junction.top, twin.top), max(one.levels[0], other.levels[0], junction.bottom)
    levels = one.levels[(one.levels >= bottom) & (one.levels < top - LOWEST_BLOCK * grain.scale)]
    levels = levels[spaced(np.arange(len(levels)))]

    def wedges() -> list[tuple[Cut, Bools]]:
        slopes = np.full(len(levels), np.tan(setting.crack_angle))
        return [_wedge(each, wall, levels, slopes, np.inf) for each, wall in ((twin, first), (junction, second))]

    direction = unit(one.normal + other.normal)
    column = one.column_at(np.array((junction.first + junction.last) / 2))
    has_bed = one.solid[one.row_at(levels + grain.blur), column] & one.solid[one.row_at(levels), column]
    levels = levels[np.all([has_bed, *(fits for _, fits in wedges())], axis=0)]
    if not len(levels):
        return None
    # The first wall brings the corner itself.
    (own, _), (wedge, _) = wedges()
    end = np.full((1, 1), one.edges[0 if twin.away > 0 else -1])
    cuts = [Cut(Cause.WALL, first, *((end, own.ends) if twin.away > 0 else (own.starts, end))), wedge]
    offsets = [
        np.minimum(wall.faces[wall.row_at(levels), 1], wall.faces[wall.row_at(levels + grain.blur), 1])
        + wall.origin @ wall.normal
        for wall in (one, other)
    ]
    tips = np.linalg.solve(np.array([one.normal, other.normal]), np.array(offsets)).T
    toes = np.column_stack([tips, levels])
    terms = weights_of(cuts, toes, direction)
    # What is crushed is a triangle at the tip.
    spread = abs(float(direction @ one.normal / cross(direction, one.normal)))
    strengths = setting.strength.along(np.stack([toes, toes], axis=1))
    back = 2 / 3 * np.sqrt(Work(tuple(terms)).total.weight.clip(0) / (strengths * spread))
    toes[:, :2] -= back[:, None] * direction
    hinges = toes[:, None] + np.outer([-1, 1], [*left_of(direction), 0.0]) * one.thickness
    anchors = np.column_stack([tips - direction * grain.joint, np.maximum(top - grain.cell, (levels + top) / 2)])
    angles = np.full(len(levels), setting.crack_angle)
    return _trials(
        Kind.CORNER,
        cuts,
        _set_back(terms, back),
        back,
        hinges,
        direction,
        holds,
        anchors.__getitem__,
        grain.cell / 2,
        angles,
    )
