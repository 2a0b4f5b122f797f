"""Find the mechanisms of a building, check them, and rank them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from sections.cases.results import SectionResult
from sections.maths.geometry import Floats, Ints
from sections.maths.parallel import each_of
from sections.mechanisms.blocks import Block
from sections.mechanisms.demand import Checks, Earthquake, checked
from sections.mechanisms.doubts import Doubted, Gravity, credible
from sections.mechanisms.loads import Cause, Loads, summed
from sections.mechanisms.mechanism import LocalMechanism, Mechanisms
from sections.mechanisms.remedy import remedy_for
from sections.mechanisms.setting import Setting
from sections.mechanisms.sites import Site, Sites
from sections.mechanisms.tolerances import GREATEST_MULTIPLIER, NAMED_SHARE, OWN_SHARE, TWINS, fine
from sections.mechanisms.work import Kind, Trials
from sections.model import Part
from sections.recognition.structure import Structure
from sections.recognition.tolerances import PARALLEL
from sections.verdicts import Verdict

LACKING_SHARE = 0.02  # of a block's weight: a lighter arch on it pushes too little to matter


@dataclass(frozen=True, eq=False)
class _Solved:
    site: Site
    trials: tuple[Trials, ...]
    doubted: Doubted | None

    @property
    def least(self) -> float:
        return min((float(each.work.multiplier.min().clip(0)) for each in self.trials), default=np.inf)


def mechanisms_of(
    structures: Sequence[Structure], results: Sequence[SectionResult], setting: Setting, gravity: Gravity
) -> Mechanisms:
    parts = [
        _of_structure(Sites(each, [result for result in results if result.bay.structure is each], setting), gravity)
        for each in structures
    ]
    return Mechanisms(
        setting,
        _ranked([mechanism for part in parts for mechanism in part.found]),
        min((part.other_multiplier for part in parts if part.other_multiplier is not None), default=None),
        tuple(each for part in parts for each in part.doubted),
        tuple(each for part in parts for each in part.held),
        tuple(each for part in parts for each in part.other_held),
        any(part.has_floors for part in parts),
        tuple(each.name for each in setting.named if all(each.name in part.idle for part in parts)),
        sum(part.tried for part in parts),
    )


@dataclass(frozen=True, eq=False)
class _Searched:
    """What one site gives, as plain values."""

    found: tuple[LocalMechanism, ...]
    doubted: Doubted | None
    is_tried: bool
    other_least: float  # with the other bond


def _searched(site: Site, rival: Site | None, sites: Sites, weights: Floats, gravity: Gravity) -> _Searched:
    """`rival` is the same piece with the other bond."""
    solved = _solved(site, gravity)
    differs = rival is not None and rival.bond != site.bond
    other = np.inf if rival is None else _solved(rival, gravity).least if differs else solved.least
    listed = list(_listed(solved, sites, weights, other if differs and np.isfinite(other) else None))
    if any(each.verdict is not Verdict.STABLE for each in listed):
        remedy = remedy_for(site, sites, gravity, partial(_checks, sites.setting.earthquake, site))
        listed = [each if each.verdict is Verdict.STABLE else replace(each, remedy=remedy) for each in listed]
    return _Searched(tuple(listed), solved.doubted, bool(solved.trials), other)


def _of_structure(sites: Sites, gravity: Gravity) -> Mechanisms:
    setting, structure, cells = sites.setting, sites.structure, sites.structure.takedown
    own, other = (
        {site.piece: site for site in sites.of_bond(bond)} for bond in (setting.is_bonded, not setting.is_bonded)
    )
    weights = summed(cells.parts + 1, cells.weights[:, None], len(structure.masonry) + 1)[1:, 0]
    searched = each_of(lambda site: _searched(site, other.get(site.piece), sites, weights, gravity), list(own.values()))
    rest = each_of(
        lambda site: _solved(site, gravity).least, [site for site in other.values() if site.piece not in own]
    )
    found = [mechanism for each in searched for mechanism in each.found]
    least = min([*rest, *(each.other_least for each in searched)], default=np.inf)
    held, other_held = ((structure,) * any(any(e.bond[:2]) for e in every.values()) for every in (own, other))
    tried = np.zeros(len(cells.weights), bool)
    for site, each in zip(own.values(), searched, strict=True):
        tried[site.cells] |= each.is_tried
    return Mechanisms(
        setting,
        tuple(found),
        least if least < GREATEST_MULTIPLIER else None,
        tuple(each.doubted for each in searched if each.doubted),
        held,
        other_held,
        any(each.source.cause in (Cause.FLOORS, Cause.LOAD) for each in sites.loads),
        tuple(each.name for each in setting.named if each not in sites.bonds.used),
        float(cells.weights[tried].sum()),
    )


def _solved(site: Site, gravity: Gravity) -> _Solved:
    trials, doubted = credible(site.trials(()), gravity)
    return _Solved(site, tuple(trials), doubted)


def _checks(quake: Earthquake | None, site: Site, trials: Trials) -> Checks | None:
    if quake is None:
        return None
    work, heights = trials.work, (trials.levels - site.foot).clip(0)
    return checked(
        quake,
        work.multiplier,
        work.unheld.multiplier,
        work.participation,
        trials.travels,
        heights,
        site.summit - site.foot,
    )


def _worth_listing(kind: Kind, multipliers: Floats, checks: Sequence[Checks]) -> list[int]:
    """The least multiplier, and what does worse in a check, since the demand grows with height."""
    chosen = [int(multipliers.argmin())]
    if not checks:
        return chosen
    names = ("ratio", "linear_ratio", "displacement_ratio")
    ratios = np.array([np.concatenate([getattr(each, name) for each in checks]) for name in names])
    for own in ratios:
        # A hair less is not worth another entry, unless it is the difference between passing and failing.
        if own.min() < (1 - TWINS) * own[chosen].min() or own.min() < 1 <= own[chosen].min():
            chosen.append(int(own.argmin()))
    if kind is Kind.OVERTURNING:  # where the wall thins or a floor bears, it is weaker than just above and below
        padded = np.pad(multipliers, 1, constant_values=np.inf)
        dips = (multipliers < (1 - TWINS) * padded[:-2]) & (multipliers <= padded[2:])
        chosen += np.flatnonzero(dips & (ratios < (1 - TWINS) * ratios[:, chosen[:1]]).any(axis=0)).tolist()
    return list(dict.fromkeys(chosen))


def _listed(solved: _Solved, sites: Sites, weights: Floats, other: float | None) -> Iterator[LocalMechanism]:
    """`weights` are those of the structure's elements."""
    site, structure, quake = solved.site, sites.structure, sites.setting.earthquake
    for kind in dict.fromkeys(trials.kind for trials in solved.trials):
        every = [trials for trials in solved.trials if trials.kind is kind]
        places = [(trials, index) for trials in every for index in range(len(trials.levels))]
        multipliers = np.concatenate([trials.work.multiplier for trials in every])
        checks = [each for trials in every if (each := _checks(quake, site, trials))]
        for trials, index in (places[each] for each in _worth_listing(kind, multipliers, checks)):
            one = trials.only(np.array([index]))
            if one.work.multiplier[0] < GREATEST_MULTIPLIER or kind is Kind.GABLE:
                blocks = one.blocks(0)
                yield LocalMechanism(
                    kind=kind,
                    work=one.work,
                    hinge=one.hinges[0],
                    direction=one.directions[0],
                    blocks=blocks,
                    travel=float(one.travels[0]),
                    shaken_level=float(one.levels[0]),
                    above_ground=max(float(one.levels[0]) - site.foot, 0.0),
                    building_height=site.summit - site.foot,
                    checks=_checks(quake, site, one),
                    structure=structure,
                    parts=_parts(structure, site.cells, blocks, weights),
                    crack_angle=None if one.crack_angles is None else float(one.crack_angles[0]),
                    middle_hinge=None if one.middle_hinges is None else float(one.middle_hinges[0]),
                    is_bonded=any(site.bond) and kind not in (Kind.OVERTURNING, Kind.VERTICAL_BENDING),
                    other_multiplier=other,
                    lacks_thrust=bool(_lacking(blocks, site.unsolved) > LACKING_SHARE * one.work.total.weight[0]),
                )


def _shares(blocks: Sequence[Block], plan: Floats, lows: Floats, highs: Floats) -> Floats:
    """How much of some upright lines in a site is in its blocks. Cracks spread upward, so each is tried at its top."""
    shares = np.zeros(len(plan))
    for block in blocks:
        shares += (highs - np.maximum(lows, block.pivot[2])).clip(0) * bool(block.shaft)
        for piece in block.pieces:
            tops = np.minimum(highs, piece.high)
            shares += piece.holds(np.column_stack([plan[:, :2], tops])) * (tops - np.maximum(lows, piece.low)).clip(0)
    return np.asarray((shares / (highs - lows)).clip(0, 1))


def _parts(structure: Structure, own: Ints, blocks: Sequence[Block], weights: Floats) -> tuple[Part, ...]:
    """The elements that move with the blocks, among those of some cells. `weights` are those of all the elements."""
    cells = structure.takedown
    centres, tops = cells.centres[own], structure.stack.tops[cells.courses[own]]
    moving = cells.weights[own] * _shares(blocks, centres, 2 * centres[:, 2] - tops, tops)
    numbers, labels = np.unique(cells.parts[own], return_inverse=True)
    inside = np.bincount(labels, moving, len(numbers))
    named = (numbers >= 0) & (inside > NAMED_SHARE * np.minimum(weights[numbers], inside.sum()))
    return tuple(structure.masonry[number] for number in numbers[named][np.argsort(-inside[named], kind="stable")])


def _lacking(blocks: Sequence[Block], unsolved: Loads | None) -> float:
    """The weight of the arches on them whose thrust is not known."""
    if unsolved is None:
        return 0.0
    return float(sum(unsolved.weights[piece.holds(unsolved.points)].sum() for b in blocks for piece in b.pieces))


def _ranked(found: list[LocalMechanism]) -> tuple[LocalMechanism, ...]:
    """Each once, though a panel and its bay, or two readings of a wall, may find nearly the same."""
    found.sort(key=lambda each: (round(each.multiplier, 5), -round(each.weight, 1), *each.hinge.mean(axis=0).round(2)))
    middles = np.reshape([each.hinge.mean(axis=0) for each in found], (-1, 3))
    repeats: set[int] = set()
    reach = 2 * max((fine(each.structure.grain).cell for each in found), default=0.0)
    for first, second in sorted(KDTree(middles).query_pairs(reach)):
        if first not in repeats and _is_same(found[first], found[second]):
            repeats.add(second)
    kept: list[LocalMechanism] = []
    firsts: list[LocalMechanism] = []  # of their twins, with nearly the multiplier that has been reached
    digits = max(2, len(str(len(found) - len(repeats))))
    for each in (each for index, each in enumerate(found) if index not in repeats):
        firsts = [other for other in firsts if each.multiplier - other.multiplier <= TWINS * each.multiplier]
        twin = next((other.id for other in firsts if _is_twin(each, other)), None)
        kept.append(replace(each, id=f"M{len(kept) + 1:0{digits}d}", twin_of=twin))
        firsts += [] if twin else kept[-1:]
    return tuple(kept)


def _is_twin(one: LocalMechanism, other: LocalMechanism) -> bool:
    pairs = [(one.weight, other.weight), (one.linear_ratio or 0, other.linear_ratio or 0), (one.travel, other.travel)]
    is_alike = one.kind is other.kind and one.verdict is other.verdict
    return is_alike and all(abs(first - second) <= TWINS * first for first, second in pairs)


def _is_same(first: LocalMechanism, second: LocalMechanism) -> bool:
    """Whether the second, which starts later from about the same hinge, adds nothing."""
    is_alike = first.kind is second.kind and first.direction @ second.direction > PARALLEL
    is_alike &= abs(first.weight - second.weight) < OWN_SHARE * first.weight
    is_alike &= abs(first.hinge[0, 2] - second.hinge[0, 2]) < fine(first.structure.grain).course
    return bool(
        is_alike
        and second.severity[0] >= (1 - TWINS) * first.severity[0]
        and second.verdict in (first.verdict, Verdict.STABLE)
    )
