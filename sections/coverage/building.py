"""From the solved sections to the whole building: the checks that need no section, the account, and the verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from sections.cases.scope import is_infill
from sections.coverage.account import Account, Coverage, answered_ledges, unenclosed
from sections.maths.geometry import Bools, Floats
from sections.model import Part
from sections.overturning.beds import overturnings
from sections.overturning.bond import bonded_factor
from sections.overturning.check import Overturning
from sections.overturning.open_beds import OpenBed, open_beds_of
from sections.overturning.openings import Opening, opening_of
from sections.recognition.bays import Bay
from sections.recognition.decisions import Omission, PlaneChoice, StripChoice
from sections.recognition.planning import Plan
from sections.recognition.spans import Span, SpanKind
from sections.recognition.structure import Structure
from sections.recognition.tolerances import BRIDGED
from sections.vaults.results import Method, Vault
from sections.verdicts import GREATEST_FACTOR, Verdict, verdict_for

WORTH_TELLING = 3  # times the required factor: a slighter lean is listed only if it is the worst
IN_PLANE = np.cos(np.radians(75))  # a fall nearer than this to a section's plane is that section's to judge


@dataclass(frozen=True, eq=False)
class Lean:
    """A wall, pier or tower that leans or overhangs, judged."""

    check: Overturning
    verdict: Verdict
    bonded_factor: float | None  # of a wall, if its corners are bonded and that helps
    parts: tuple[Part, ...]  # those that would mostly fall with it
    id: str = ""


@dataclass(frozen=True, eq=False)
class Building:
    """What is known of the masonry beyond its sections."""

    coverage: Coverage
    required_factor: float
    leans: tuple[Lean, ...] = ()  # worst first
    doubts: tuple[Opening, ...] = ()  # flat spans that have the required factor as lintels, and not as flat arches
    webs: tuple[tuple[Bay, float], ...] = ()  # slices of cross vaults, with their geometric factors
    has_level_checks: bool = False  # some masonry was assessed by them
    vaults: tuple[Vault, ...] = ()
    structures: tuple[Structure, ...] = ()  # those that the coverage accounts for
    open_beds: tuple[OpenBed, ...] = ()

    @property
    def factor(self) -> float | None:
        """Of the level checks and the vaults."""
        factors = [*(lean.check.factor for lean in self.leans), *(vault.factor for vault in self.vaults)]
        known = (each for each in factors if each is not None)
        return min(known, default=GREATEST_FACTOR if self.has_level_checks else None)


def needs_section(structure: Structure, span: Span, required: float) -> bool:
    """Whether an arch is more than an opening in a wall, whose piers can take its thrust."""
    if span.kind is SpanKind.OVERHANG or (
        span.kind is SpanKind.DOME and span.width > BRIDGED * structure.grain.scale * 2
    ):
        return True
    opening = opening_of(structure, span)
    if span.kind is SpanKind.DOME:  # a niche
        return opening.depth < span.width / 2
    return opening.depth < span.width / 2 or opening.arch_factor < required


def assess_building(
    plan: Plan,
    solved: Sequence[Bay],
    declined: Mapping[Bay, str],
    required: float,
    webs: Mapping[Bay, float],
    vaults: Sequence[Vault] = (),
) -> Building:
    """`solved` are the bays that have an answer, whatever it is, and `declined` says why each of the rest has none.

    `webs` gives the geometric factor of each slice of a cross vault that has one.
    """
    parts = []
    for structure in plan.structures:
        own = [bay for bay in solved if bay.structure is structure]
        if not structure.has_solids:
            parts.append(Building(unenclosed(structure), required))
        elif plan.is_given:
            parts.append(_on_planes(structure, own, required))
        else:
            others = {bay: why for bay, why in declined.items() if bay.structure is structure}
            slices = {bay: factor for bay, factor in webs.items() if bay.structure is structure}
            in_3d = [each for each in vaults if each.structure is structure and each.method is not Method.LUNES]
            parts.append(_whole(structure, own, others, required, slices, in_3d))
    leans = sorted((lean for part in parts for lean in part.leans), key=lambda lean: lean.check.factor)
    leans = [*leans[:1], *(lean for lean in leans[1:] if lean.check.factor < WORTH_TELLING * required)]
    return Building(
        sum((part.coverage for part in parts), Coverage(0.0, ())),
        required,
        tuple(replace(lean, id=f"L{number:02d}") for number, lean in enumerate(leans, 1)),
        tuple(doubt for part in parts for doubt in part.doubts),
        tuple(webs.items()),
        any(part.has_level_checks for part in parts),
        tuple(vaults),
        tuple(plan.structures),
        tuple(bed for part in parts for bed in part.open_beds),
    )


def _on_planes(structure: Structure, solved: Sequence[Bay], required: float) -> Building:
    account = Account(structure)
    account.omit(~account.in_sections(solved), Omission.OFF_PLANES)
    account.omit_what_pushes_back(solved)
    return Building(account.coverage(), required)


def _whole(
    structure: Structure,
    solved: Sequence[Bay],
    declined: Mapping[Bay, str],
    required: float,
    webs: Mapping[Bay, float],
    vaults: Sequence[Vault],
) -> Building:
    account, centres = Account(structure), structure.takedown.centres
    unjudged = np.zeros(len(centres), bool)
    for place, lack in structure.stack.lacking:
        lacking = shapely.intersects_xy(place, *centres[:, :2].T) & ~account.in_sections(solved)
        account.omit(lacking, Omission.NOT_SURVEYED, lack.partition(". ")[2] or lack)
        unjudged |= lacking
    for bay in declined:
        if bay.section.missing:
            lacking = bay.carries(centres) & ~account.in_sections(solved)
            account.omit(lacking, Omission.NOT_SURVEYED, bay.section.missing.partition(". ")[2])
            unjudged |= lacking
    if is_infill(structure):
        account.omit(infill := ~account.in_sections(solved), Omission.INFILL)
        unjudged |= infill
    cut = [*solved, *declined]
    minor = [
        span
        for span in structure.spans
        if span.is_arched
        and not answered_ledges(structure, span, solved).all()
        and not needs_section(structure, span, required)
    ]
    for bay, factor in webs.items():
        if factor < 1:
            account.omit(account.over(np.concatenate([span.ledges for span in bay.shells])), Omission.THIN_WEB)
    for vault in vaults:
        if vault.factor is None:
            account.omit_vault(vault)
    # Where the structure is solved on its own stones, they answer for every arch and flat span in it.
    is_dry = any(vault.method is Method.STONES for vault in vaults)
    account.omit_unsolved([*solved, *webs], declined, structure.spans if is_dry else minor, vaults)
    account.omit_what_pushes_back(solved)
    account.omit_unfounded(solved)
    has_own_joints = is_dry or any(bay.section.joint_gap for bay in solved)
    if not has_own_joints:
        account.omit_cantilevers()
    doubts = []
    for span in structure.spans:
        if span.kind is SpanKind.FLAT and not is_dry and not _on_its_own_joints(structure, span, cut):
            opening = opening_of(structure, span)
            if opening.is_slab:
                account.omit(account.over(span.ledges), Omission.SLAB)
            elif opening.arch_factor < required and opening.lintel is None:
                doubts.append(opening)
                if opening.arch_factor < 1 and not opening.can_corbel:
                    account.omit(account.over(span.ledges), Omission.LINTEL_OR_ARCH, opening=opening)
    unjudged |= is_dry
    if structure.stack.is_rough:  # where a skin's vaults cannot be read, nor can what is under them
        unjudged |= account.is_omitted
    leans, jointed = [], [bay for bay in solved if bay.is_arched or bay.section.joint_gap]
    for worst, *rest in overturnings(structure, partial(_shown_by, solved), partial(_shown_by, jointed), unjudged):
        verdict = verdict_for(worst.factor, required)
        alike = [each.cells for each in (worst, *rest) if verdict_for(each.factor, required) is verdict]
        leans.append(Lean(worst, verdict, bonded_factor(structure, worst), account.parts_over(np.concatenate(alike))))
    coverage = account.coverage()
    is_checked = coverage.assessed > 1e-6 * coverage.masonry
    open_beds = () if has_own_joints else tuple(open_beds_of(structure))
    return Building(coverage, required, tuple(leans), tuple(doubts), (), is_checked, open_beds=open_beds)


def _on_its_own_joints(structure: Structure, span: Span, bays: Sequence[Bay]) -> bool:
    """Where a section is made of the model's own stones, they say whether a flat span is a lintel."""
    stones = [bay for bay in bays if bay.section.joint_gap is not None]
    return bool(stones and answered_ledges(structure, span, stones).mean() > 0.5)


def _shown_by(solved: Sequence[Bay], points: Floats, directions: Floats) -> Bools:
    """Whether masonry at these points would show a fall in these directions in one of the sections."""
    shown = np.zeros(len(points), bool)
    for bay in solved:
        if bay.choice.plane is not PlaneChoice.TYPICAL or bay.choice.strip is StripChoice.WING:
            along = bay.sweep.headings(points)
            near = ~shown & (np.abs((directions * along).sum(axis=1)) > IN_PLANE) & bay.answers_for(points, 0.0)
            if near.any():
                shown[near] = bay.in_line(points[near], bay.structure.grain.joint)
    return shown
