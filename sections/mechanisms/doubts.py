"""Blocks that the checks of gravity contradict: parts of arches, and those that would fall at rest where all stands.

Those checks follow each load through the whole building, and a block only has its own bed. So under the loads that
they know, they have the last word. Under a study's loads, or on a weak bed, the block has it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import shapely

from sections.blocks.identify import MemberKind
from sections.cases.results import SectionResult
from sections.maths.geometry import Bools, Floats
from sections.mechanisms.loads import Cause
from sections.mechanisms.towers import Tower
from sections.mechanisms.work import Kind, Trials, Work
from sections.overturning.check import Overturning
from sections.recognition.bays import Bay
from sections.recognition.tolerances import RETURN, SAME_FACE, Grain


class Doubt(StrEnum):
    PUSHED = "pushed"  # a vault or soil would topple it, but a section shows how the masonry beside it takes them
    OVERHUNG = "overhung"  # its own weight would topple it, but the level check finds more under it or beside it


@dataclass(frozen=True, eq=False)
class Doubted:
    doubt: Doubt
    at: Floats  # (3,), on the hinge


@dataclass(frozen=True, eq=False)
class Gravity:
    """What cannot stand at rest."""

    leans: Sequence[Overturning] = ()
    bays: Sequence[Bay] = ()

    def confirms(self, hinge: Floats, direction: Floats) -> bool:
        line, middle = shapely.LineString(hinge[:, :2]), hinge.mean(axis=0)[None]
        return any(
            lean.direction @ direction > 0
            and line.distance(shapely.LineString(lean.hinge[:, :2])) < RETURN * lean.thickness
            for lean in self.leans
        ) or any(
            bay.answers_for(middle, bay.structure.grain.cell)[0] and bay.in_line(middle, bay.structure.grain.cell)[0]
            for bay in self.bays
        )


def credible(every: Sequence[Trials], gravity: Gravity) -> tuple[list[Trials], Doubted | None]:
    """The trials without those that are in doubt."""
    kept, doubted = [], None
    for trials in every:
        work, falling = trials.work, trials.work.multiplier <= 0
        if not falling.any() or trials.kind is Kind.TOWER:  # no other check lets a tower crack
            kept.append(trials)
            continue
        at_rest = [term for term in work.terms if term.source.cause is not Cause.LOAD]
        known, unpushed = (
            Work(tuple(terms)).multiplier + trials.crushing / work.total.sway.clip(1e-12) <= 0
            for terms in (at_rest, [term for term in at_rest if not term.source.is_borne])
        )
        worst = int(np.where(falling & known, work.multiplier, np.inf).argmin())
        if not np.any(falling & known) or gravity.confirms(trials.hinges[worst], trials.directions[worst]):
            kept.append(trials)
        elif not unpushed[worst]:
            # The levels beside those that fall would be nearly as wrong.
            return [], Doubted(Doubt.PUSHED, trials.hinges[worst].mean(axis=0))
        else:
            doubted = Doubted(Doubt.OVERHUNG, trials.hinges[worst].mean(axis=0))
            kept += [trials.only(rest)] if len(rest := np.flatnonzero(~(falling & known))) else []
    return kept, doubted


def outside_rings(trials: Trials, results: Sequence[SectionResult]) -> Trials | None:
    """A slice of a steep ring may pass for a wall, but its section has shaken it as the arch that it is."""
    own = np.flatnonzero(~_is_ring(trials, results))
    return trials if len(own) == len(trials.levels) else trials.only(own) if len(own) else None


def _is_ring(trials: Trials, results: Sequence[SectionResult]) -> Bools:
    """Whether each block turns in the plane of a section, with its centre of mass in the ring of an arch."""
    found = np.zeros(len(trials.levels), bool)
    wall = next(term for term in trials.work.terms if term.source.cause is Cause.WALL)
    arms = np.column_stack([-wall.lift[:, None] * trials.directions, wall.sway]) / wall.weight.clip(1e-12)[:, None]
    centres = trials.hinges.mean(axis=1) + arms
    for result in results:
        bay = result.bay
        if abs(trials.directions[0] @ bay.section.plane.direction) > SAME_FACE and bay.may_answer_for(centres, 0.0):
            rings = [member.shape for member in result.members if member.kind is MemberKind.ARCH]
            inside = shapely.contains_xy(np.array(rings, dtype=object)[:, None], *bay.projected(centres).T)
            found |= inside.any(axis=0) & bay.answers_for(centres, 0.0)
    return found


def standing_free(towers: Sequence[Tower], results: Sequence[SectionResult], grain: Grain) -> list[Tower]:
    """Without the piers that hold one end of an arch, whose crown is too thin for the level cuts to show."""
    ends = [
        result.bay.section.plane.to_survey(member.soffit.path[[0, -1]])
        for result in results
        for member in result.members
        if member.kind is MemberKind.ARCH and member.soffit and not result.bay.shells
    ]
    points = np.reshape(ends, (-1, 3))
    points[:, 2] = points[:, 2].reshape(-1, 2).min(axis=1).repeat(2)  # so that only their places in plan can differ
    return [tower for tower in towers if not np.any(tower.holds(points, grain.blur).reshape(-1, 2).sum(axis=1) == 1)]
