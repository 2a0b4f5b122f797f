"""Soil and water in the pipeline: where to cut for them, how they load a case, and what they do to its verdict."""

import math
from dataclasses import replace

from bridge.features import earth_findings, earth_notes
from bridge.features.earth_inputs import rules_of, soil_of, sources_of
from bridge.settings import Settings
from bridge.study.file import Study
from sections.case import Case
from sections.cutting.axes import structures_of
from sections.cutting.planning import ONLY_TYPICAL_PLANES, UNCUT_MASONRY, Plan
from sections.errors import InputError
from sections.findings import Finding
from sections.ground.loading import GroundCase, with_ground, with_resisting_fill
from sections.ground.planes import GroundBay, Site, holds_by_itself, is_unheld, narrowed, worst_cuts
from sections.ground.reach import reach_of
from sections.ground.retaining import Check, assess_wall
from sections.ground.soil import Soil, Stratum
from sections.members.identify import MemberKind
from sections.model import Model, Role
from sections.results import SectionResult, Verdict, worst

PROPPED = (
    "Terrain stands against a roofed building. Its pressure is left out of the sections with no arch, since floors and "
    "return walls prop them. Give [[soil]] to load a wall as if it stood alone."
)


def with_retaining_planes(plan: Plan, model: Model, study: Study, settings: Settings) -> Plan:
    """Give each bay its soil and water and, unless the planes were given, cut the walls that hold them."""
    sources = sources_of(study)
    if not sources and not model.having(Role.TERRAIN, Role.FILL):
        return plan
    structures = structures_of(model)
    reaches = [reach for source in sources if (reach := reach_of(source, structures))]
    terrain = soil_of(study.terrain, study) if study.terrain.loads else None
    bays, warnings = list(plan.bays), plan.warnings
    for structure in structures:
        site = Site(
            structure,
            tuple(each for each in reaches if each.structure is structure),
            terrain,
            bool(study.terrain.pressure),
        )
        if not site.reaches and not site.has_terrain:
            continue
        first = structure.having(Role.MASONRY)[0]
        own = {bay: site.grounded(bay) for bay in bays if first in bay.slicer.model.parts}
        if settings.planes:
            own = {
                bay: narrowed(new) if holds_by_itself(new) and not settings.width else new for bay, new in own.items()
            }
        if site.has_terrain and site.is_roofed and any(map(is_unheld, own.values())) and PROPPED not in warnings:
            warnings = (*warnings, PROPPED)
        arched = [new for new in own.values() if new.section.arches or new.dome]
        cuts = (
            []
            if settings.planes
            else [bay.as_wide_as(settings.width) if settings.width else bay for bay in worst_cuts(site, arched)]
        )
        plain = [
            bay
            for bay, new in own.items()
            if cuts and new not in arched and (site.reaches or holds_by_itself(cuts[0]) or new.ground.loads)
        ]
        bays = [own.get(bay, bay) for bay in bays if bay not in plain] + cuts
    if all(any(each.having(Role.MASONRY)[0] in bay.slicer.model.parts for bay in bays) for each in structures):
        warnings = tuple(text for text in warnings if not text.startswith(UNCUT_MASONRY))
    if all(isinstance(bay, GroundBay) and holds_by_itself(bay) for bay in bays):
        warnings = tuple(text for text in warnings if text != ONLY_TYPICAL_PLANES)
    used = {load.name for bay in bays if isinstance(bay, GroundBay) for load in bay.ground.loads}
    for source in sources:
        if source.name not in used and bays:
            levels = model.vertices(Role.MASONRY)[:, 2]
            raise InputError(
                f"{source.name} at {source.at.tolist()} loads no section. Put `at` on its surface, beside the loaded "
                f"face of the masonry, which stands between z = {levels.min():.2f} and {levels.max():.2f} m. "
                + (
                    "The plane must cross that face: check --plane, or leave it out."
                    if settings.planes
                    else "Of two entries on one face, only the nearer counts, and a dome takes none."
                )
            )
    return Plan(tuple(bays), warnings)


def with_loads(cases: list[Case], study: Study) -> list[Case]:
    resisted = [_with_fill(case, study) for case in cases]
    if study.arch_fill.passive_share and all(new is old for new, old in zip(resisted, cases, strict=True)):
        raise InputError(
            "[arch_fill] acts on no section: no plane cuts fill that lies on an arch. Give the fill its role with "
            '[[element]] role = "fill", describe it with [[soil]] and its passive_share, or remove [arch_fill].'
        )
    return [_with_ground(case, study) for case in resisted]


def _with_fill(case: Case, study: Study) -> Case:
    weights = [part.unit_weight for part in case.bay.slicer.model.having(Role.FILL)]
    if not study.arch_fill.passive_share or not weights:
        return case
    stratum = Stratum(min(weights), math.radians(study.arch_fill.friction_deg))
    resisted = with_resisting_fill(case, Soil((stratum,), passive_share=study.arch_fill.passive_share))
    if len(resisted.actions) == len(case.actions):
        return case
    note = (
        f"The fill over the arches may push back with up to {study.arch_fill.passive_share:.0%} of its passive "
        "limit, at a "
        f"friction angle of {study.arch_fill.friction_deg:g}°. The arch must move into it for that."
    )
    return replace(
        resisted, assumptions=(*(text.replace(", and carries no thrust", "") for text in case.assumptions), note)
    )


def _with_ground(case: Case, study: Study) -> Case:
    if not isinstance(case.bay, GroundBay) or not case.bay.ground.loads:
        return case
    for bank in case.bay.ground.banks:
        if (layers := bank.soil.reinforcement) and bank.water:
            raise InputError(
                f"{bank.name} is reinforced and {bank.water.name} stands in it. The method covers dry fill only: "
                "remove one."
            )
        if layers and layers.heights[-1] >= bank.height:
            raise InputError(
                f"{bank.name} has a layer at {layers.heights[-1]:g} m, but is only {bank.height:.2f} m deep at the "
                "wall. "
                "Give heights_m above the wall's heel."
            )
    loaded = with_ground(case, case.bay.ground)
    kept = (text.replace(", and carries no thrust", "") for text in loaded.assumptions)
    return replace(loaded, assumptions=(*kept, *earth_notes.assumptions(loaded, rules_of(study))))


def answered(results: list[SectionResult], study: Study) -> list[SectionResult]:
    results = [_checked(result, study) for result in results]
    if study.load_test and results:
        index = next((index for index, result in enumerate(results) if isinstance(result.case, GroundCase)), 0)
        results[index] = results[index].with_findings(earth_findings.load_tests(study.load_test))
    return results


def _checked(result: SectionResult, study: Study) -> SectionResult:
    case, rules = result.case, rules_of(study)
    if not isinstance(case, GroundCase):
        return result
    result = result.with_findings(earth_findings.pressures(case))
    if result.assessment is None:
        walls = [member.id for member in case.members if member.kind is MemberKind.RETAINING_WALL]
        unknown = {wall: {"critical_height_m": None, "failure_mode": None} for wall in walls}
        return result.with_findings(Finding("Retaining walls", "", member_data=unknown))
    geometric = result.assessment.factor
    judged: list[tuple[Verdict, Check, str | None]] = []
    for member in case.members:
        if member.kind is MemberKind.RETAINING_WALL:
            found = assess_wall(case, member, rules)
            result = result.with_findings(earth_findings.retaining_wall(found, case, dry_stone=rules.dry_stone))
            judged += [
                (Verdict.UNSTABLE if each.factor < 1 else Verdict.MARGINAL, each, member.id)
                for each in found.checks.values()
            ]
    if case.fills:
        result = result.with_findings(earth_findings.reinforced_fills(case))
        # Fill that fails is on the wall already, whose own checks then say whether anything falls.
        judged += [
            (Verdict.MARGINAL, each, None) for fill in case.fills.values() for each in earth_findings.fill_checks(fill)
        ]
    short = [each for each in judged if each[1].factor < each[1].required]
    if not short:
        return result
    verdict, check, member_id = min(
        short, key=lambda each: (each[0] is Verdict.MARGINAL, each[1].factor / each[1].required)
    )
    if worst([verdict, result.verdict]) is not verdict:
        return result
    opening = "It cannot stand as modelled" if verdict is Verdict.UNSTABLE else "It stands, but with too little margin"
    reason = (
        f"{opening}: {f'in retaining wall {member_id} ' if member_id else ''}the factor for {check.name} is "
        f"{check.factor:.2f} "
        f"against the {check.required:g} required (the geometric factor, {geometric:.2f}, covers "
        "only the line of thrust)."
    )
    return replace(result, verdict=verdict, reason=reason, governing=(member_id,) if member_id else result.governing)
