"""Find the undersides that turn about one upright axis: domes, half domes, cloister vaults, spires and ambulatories."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from sections.maths.geometry import Bools, Floats, Ints, cross, dot, left_of, length, unit
from sections.recognition.ledges import Ledges
from sections.recognition.tolerances import MOST, NARROWING, RETURN, SAME_FACE, SAME_VAULT

SECTORS = 36  # round an axis
LEAST_SECTORS = 14  # in a row: an apse is a little less than half a circle
SQUARE = np.cos(np.radians(46))  # a square's sides face its middle within 45°, and a groin vault's webs never do
FREE_FORM = np.cos(np.radians(70))  # for an underside that faces every way, and so is no barrel
WHOLE = (0.0, 2 * np.pi)


@dataclass(frozen=True, eq=False)
class Round:
    axis: Floats
    ledges: Ints
    radius: float
    sector: tuple[float, float]  # the bearings that it fills


def rounds_of(ledges: Ledges, free: Bools, closing: Bools, undersides: Sequence[Ints]) -> Iterator[Round]:
    """Takes the ledges of each out of `free`. `closing` are those that are known to roof a gap."""
    for found in _candidates(ledges, free, undersides):
        radii, courses = length(ledges.middles[found.ledges] - found.axis), ledges.courses[found.ledges]
        top, bottom = (np.median(radii[courses == end]) for end in (courses.max(), courses.min()))
        ends = (found.ledges[courses == end] for end in (courses.max(), courses.min()))
        # The inner face of a round tower that leans closes in too, but the face opposite keeps its distance.
        upper, lower = (np.median(ledges.clearances[each]) for each in ends)
        is_tube = MOST * lower < upper < RETURN * found.radius
        if (top < NARROWING * bottom and not is_tube) or closing[found.ledges].any():
            free[found.ledges] = False
            yield found


def _candidates(ledges: Ledges, free: Bools, undersides: Sequence[Ints]) -> Iterator[Round]:
    for own in undersides:
        bends = free[own].mean() > 0.5 and np.ptp(ledges.normals[own], axis=0).max() > 1
        if bends and (found := _under_its_crown(ledges, free, own) or _annular(ledges, own)):
            yield found
    yield from _where_normals_meet(ledges, free)


def _under_its_crown(ledges: Ledges, free: Bools, own: Ints) -> Round | None:
    """A whole dome, of any plan."""
    top = own[ledges.courses[own] >= ledges.courses[own].max() - 1]
    crown = np.average(ledges.middles[top], axis=0, weights=ledges.lengths[top])
    facings = np.unique((np.arctan2(*ledges.normals[own].T) / (2 * np.pi) * SECTORS) // 1)
    aims = (SAME_FACE, SQUARE, FREE_FORM) if len(facings) > MOST * SECTORS else (SAME_FACE, SQUARE)
    reach = RETURN * length(ledges.middles[own] - crown).max()
    near = ledges.index.within(np.array([crown - reach, crown + reach]))
    near = near[free[near] & (length(ledges.middles[near] - crown) < reach)]
    trials = (_about(crown, ledges, near, top, aim) for aim in aims)
    return next((each for each in trials if each and each.sector == WHOLE), None)


def _annular(ledges: Ledges, own: Ints) -> Round | None:
    """A barrel that curves in plan: one side of it faces the axis, and the other faces away."""
    axis = _refined(ledges.middles[own].mean(axis=0), ledges, own)
    aims, sizes = dot(unit(axis - ledges.middles[own]), ledges.normals[own]), ledges.lengths[own]
    toward, away = (sizes[sense * aims > SAME_FACE].sum() / sizes.sum() for sense in (1, -1))
    filled = _filled(axis, ledges, own) if toward + away > (1 + MOST) / 2 and away > (1 - MOST) / 2 else None
    return Round(axis, own, filled.radius, filled.sector) if filled else None


def _where_normals_meet(ledges: Ledges, free: Bools) -> Iterator[Round]:
    """Parts of round domes."""
    own = np.flatnonzero(free)
    first, second = np.concatenate([[own[:-step], own[step:]] for step in (1, 3, 8)], axis=1)
    turns, apart = cross(ledges.normals[first], ledges.normals[second]), ledges.middles[second] - ledges.middles[first]
    radii = cross(apart, ledges.normals[second]) / np.where(turns == 0, np.inf, turns)
    hollow = (ledges.courses[first] == ledges.courses[second]) & (np.abs(turns) > 0.2)
    hollow &= (radii > length(apart) / 2) & (radii < ledges.clearances[first])
    first, reaches = first[hollow], SAME_VAULT / 2 * radii[hollow]
    guesses, untried = ledges.middles[first] + radii[hollow, None] * ledges.normals[first], np.ones(len(first), bool)
    while (left := np.flatnonzero(untried & free[first])).size:
        voters = left[:: 1 + len(left) // 2000]
        votes = KDTree(guesses[left]).query_ball_point(guesses[voters], reaches[voters], return_length=True)
        if votes.max() < LEAST_SECTORS / 2:
            return
        best = voters[votes.argmax()]
        near = left[length(guesses[left] - guesses[best]) <= reaches[best]]
        untried[near] = False
        if found := _about(np.median(guesses[near], axis=0), ledges, np.flatnonzero(free), first[near], SAME_FACE):
            yield found


def _about(axis: Floats, ledges: Ledges, candidates: Ints, known: Ints, aim: float) -> Round | None:
    """The underside that goes on from some known ledges round an axis, whose place is refined."""
    longest = 2 * (1 + SAME_VAULT) * np.tan(np.arccos(aim))  # a longer side belongs to a barrel
    distances = np.zeros(len(ledges))
    middles, normals = ledges.middles[candidates], ledges.normals[candidates]
    for _ in range(3):
        radii, ahead = length(axis - middles), dot(axis - middles, normals)
        distances[known], distances[candidates] = dot(axis - ledges.middles[known], ledges.normals[known]), ahead
        facing = (ahead > aim * radii) & (ledges.clearances[candidates] > ahead)
        own = _unbroken(ledges, candidates[facing & (ledges.straight[candidates] < longest * radii)], distances, known)
        if len(own) < LEAST_SECTORS:
            return None
        axis = _refined(axis, ledges, own)
    if (found := _filled(axis, ledges, own)) is None:
        return None
    # The last few ledges at the crown are too small to have a direction.
    top = found.ledges[ledges.courses[found.ledges] == ledges.courses[found.ledges].max()]
    widest = radii[np.isin(candidates, top)].max()
    cap = (radii < widest) & (np.abs(ledges.courses[candidates] - ledges.courses[top[0]] - 1) <= 1)
    cap &= ledges.straight[candidates] < 2 * widest
    return Round(axis, np.union1d(found.ledges, candidates[cap]), found.radius, found.sector)


def _refined(axis: Floats, ledges: Ledges, own: Ints) -> Floats:
    """The point that is nearest to all their normals."""
    across = left_of(ledges.normals[own]) * np.sqrt(ledges.lengths[own, None])
    return np.asarray(axis + np.linalg.lstsq(across, dot(across, ledges.middles[own] - axis), rcond=None)[0])


def _unbroken(ledges: Ledges, own: Ints, distances: Floats, known: Ints) -> Ints:
    """From the crown down, those whose tips reach in as far as the underside above them begins."""
    kept, reached = [own[:0]], float(np.median(distances[known]))
    for here in np.split(own, np.flatnonzero(np.diff(ledges.courses[own])) + 1)[::-1]:
        kept.append(here[distances[here] - ledges.projections[here] <= (1 + SAME_VAULT / 2) * reached])
        if len(kept[-1]) >= LEAST_SECTORS / 2 and distances[kept[-1]].max() > reached:
            step = float(np.median(ledges.projections[kept[-1]]))
            reached = max(reached, min(distances[kept[-1]].max(), reached + 2 * step))
    own, top = np.sort(np.concatenate(kept)), ledges.levels[known].max()
    # A vault that passes high over a niche is no part of it.
    levels = np.unique(ledges.levels[own].clip(top))
    is_gap = np.diff(levels) > np.median(distances[known])
    return np.asarray(own[ledges.levels[own] <= levels[:-1][is_gap].min(initial=np.inf)])


def _filled(axis: Floats, ledges: Ledges, own: Ints) -> Round | None:
    """Those in the longest row of sectors in which the underside closes in, if that is long enough."""
    points = ledges.ends[own, :1] + np.linspace(0, 1, 3)[:, None] * np.diff(ledges.ends[own], axis=1) - axis
    bearings, radii = np.arctan2(points[..., 1], points[..., 0]) % (2 * np.pi), length(points[:, 1])
    steps = np.zeros((SECTORS, ledges.courses.max() + 1))
    sectors = (bearings / (2 * np.pi) * SECTORS).astype(int) % SECTORS
    np.maximum.at(steps, (sectors, ledges.courses[own, None]), np.minimum(ledges.projections[own], radii)[:, None])
    rises, travels = np.count_nonzero(steps, axis=1), steps.sum(axis=1)
    empty = np.flatnonzero((rises <= (1 - MOST) * rises.max()) | (travels <= (1 - MOST) * travels.max()))
    if not len(empty):
        return Round(axis, own, float(radii.max()), WHOLE)
    runs = np.diff(np.append(empty, empty[0] + SECTORS)) - 1
    if runs.max() < LEAST_SECTORS:
        return None
    start = empty[runs.argmax()] * 2 * np.pi / SECTORS
    turned = (bearings - start) % (2 * np.pi)
    inside = (turned < (runs.max() + 2) * 2 * np.pi / SECTORS).all(axis=1)
    wide = turned[inside & (radii > 0.5 * radii[inside].max())]
    return Round(axis, own[inside], float(radii[inside].max()), (float(start + wide.min()), float(start + wide.max())))
