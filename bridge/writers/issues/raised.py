"""What deserves an issue, and what the issue says."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bridge.job import Job, WallDamage
from bridge.sentences.building import percent, why_left_out
from bridge.sentences.mechanisms import NAMES, mechanism_assumptions, mechanism_reason, remedy_text
from bridge.sentences.vaults import vault_assumptions, vault_reason
from bridge.writers import leans, overview, palette, wording
from bridge.writers.left_out import Piece, pieces_of
from bridge.writers.mechanisms import ranking
from bridge.writers.mechanisms.shapes import side_plane, silhouettes
from bridge.writers.vaults.entries import factor_text, twins_of
from sections.cases.results import SectionResult
from sections.coverage.building import Lean
from sections.cutting.plane import Plane
from sections.findings import Finding, Mark, MarkKind
from sections.maths.geometry import as_point, rings_of
from sections.prose import CAUTION
from sections.recognition.decisions import Omission
from sections.vaults.results import Method, Vault
from sections.verdicts import Verdict

PRIORITIES = {Verdict.UNSTABLE: "High", Verdict.MARGINAL: "Normal"}
DAMAGE_PRIORITIES = {"D3": "Normal", "D4": "High", "D5": "High"}  # lighter damage is a matter of appearance
LARGE_SHARE = 0.02  # of the masonry


@dataclass(frozen=True, eq=False)
class Issue:
    source: str  # the id of its section, wall, lean, mechanism or piece left out
    title: str
    description: str
    priority: str
    labels: tuple[str, ...]
    colour: str
    plane: Plane
    outline: BaseGeometry
    findings: tuple[Finding, ...]
    result: SectionResult | None = None  # None unless it is about a section
    hinge: tuple[float, float] | None = None  # of a lean, as (u, z)
    key: str = ""  # to the picture


def issues_of(job: Job) -> list[Issue]:
    sections = [_of_section(job, result) for result in job.sections if result.verdict in PRIORITIES]
    return [
        *sections,
        *(
            _of_vault(job, own)
            for own in twins_of(job)
            if own[0].verdict in PRIORITIES and own[0].method is not Method.LUNES
        ),
        *(_of_lean(job, lean) for lean in leans.lacking(job)),
        *(_of_mechanism(job, group) for group in ranking.drawn(job) if group[0].verdict in PRIORITIES),
        *(_of_piece(job, piece) for piece in _large_pieces(job)),
        *(_of_wall(job, wall) for wall in job.damage or () if wall.damage_class in DAMAGE_PRIORITIES),
    ]


def _large_pieces(job: Job) -> list[Piece]:
    """Or else the heaviest that keeps the coverage from being complete. What the user's planes miss is no issue."""
    pieces = [piece for piece in pieces_of(job) if piece.left_out.omission is not Omission.OFF_PLANES]
    telling = [piece for piece in pieces if not (piece.left_out.omission.may_be_harmless or job.settings.planes)]
    return [piece for piece in pieces if piece.share >= LARGE_SHARE] or telling[:1]


def _of_mechanism(job: Job, group: ranking.Group) -> Issue:
    assert job.mechanisms is not None
    first, plane = group[0], side_plane(group[0])
    opening = [mechanism_reason(first), *([remedy_text(first.remedy)] if first.remedy else [])]
    opening += [f"Elements: {wording.part_names(first.parts)}."] * bool(first.parts)
    opening += [f"Like it: {wording.listed([each.id for each in group[1:]])}."] * (len(group) > 1)
    stood = [ring for each in silhouettes(first, plane, moved=False) for ring in rings_of(each)]
    marks = [Mark(MarkKind.PROFILE, np.vstack([ring, ring[:1]])) for ring in stood]
    for bar in first.remedy.bars if first.remedy else ():
        marks.append(Mark(MarkKind.TIE, plane.to_frame(bar.ends)[:, ::2], f"{bar.capacity:g} kN", proposed=True))
    return Issue(
        source=first.id,
        title=f"{first.id} {ranking.outcome(first)}: {NAMES[first.kind]} at {first.multiplier:.3f} g",
        description=_description(opening, (), (*job.survey.assumptions, *mechanism_assumptions(job.mechanisms))),
        priority=PRIORITIES[first.verdict],
        labels=("mechanism", str(first.kind)),
        colour=palette.VERDICTS[first.verdict],
        plane=plane,
        outline=shapely.union_all(silhouettes(first, plane, moved=True)),
        findings=(Finding("", "", marks=tuple(marks)),),
        hinge=(0.0, float(first.hinge[0, 2])),
        key="The masonry from the side, displaced; line: where it stood; circle: the hinge",
    )


def _of_vault(job: Job, twins: list[Vault]) -> Issue:
    vault = twins[0]
    plane = Plane(as_point(vault.middle[:2]), as_point(vault.axes[0]))
    places = plane.to_frame(np.pad(shapely.get_coordinates(vault.plan), ((0, 0), (0, 1))))[:, 0]
    lines = plane.to_frame(vault.flow.struts)[..., ::2] if vault.flow else np.empty((0, 2, 2))
    outline = shapely.multipoints([*lines.reshape(-1, 2), (0, vault.crown), *((u, vault.springing) for u in places)])
    opening = [vault_reason(vault), f"Elements: {wording.part_names(vault.parts)}."]
    opening += [f"Like it: {wording.listed([each.id for each in twins[1:]])}."] * (len(twins) > 1)
    return Issue(
        source=vault.id,
        title=f"{vault.id} is {vault.verdict}: geometric factor {factor_text(vault)}",
        description=_description(opening, (), (*job.survey.assumptions, *vault_assumptions(vault))),
        priority=PRIORITIES[vault.verdict],
        labels=("vault", str(vault.verdict)),
        colour=palette.VERDICTS[vault.verdict],
        plane=plane,
        outline=outline.convex_hull,
        findings=(),
        key="The rough outline of the vault, from the side",
    )


def _of_lean(job: Job, lean: Lean) -> Issue:
    check, plane = lean.check, leans.plane_of(lean)
    (u, _, z), level, thickness = plane.to_frame(check.centre), float(check.hinge[0, 2]), check.thickness
    top, shift = level + 2 * max(z - level, 0.05 * thickness), 2 * check.offset
    weight = Mark(MarkKind.LOAD, np.array([[u, (level + top) / 2], [u, level]]))
    opening = [leans.reason(job, lean), leans.figures(lean), f"Elements: {wording.part_names(lean.parts)}."]
    return Issue(
        source=lean.id,
        title=f"{lean.id} is {lean.verdict}: geometric factor {leans.factor_text(job, check.factor)}",
        description=_description(opening, (), job.survey.assumptions + leans.ASSUMPTIONS),
        priority=PRIORITIES[lean.verdict],
        labels=("lean", str(lean.verdict)),
        colour=palette.VERDICTS[lean.verdict],
        plane=plane,
        outline=shapely.Polygon([(-thickness, level), (0, level), (shift, top), (shift - thickness, top)]),
        findings=(Finding("", "", marks=(weight,)),),
        hinge=(0.0, level),
        key="Sketch of a block with the same bed and centre of weight; line: the weight; circle: the hinge",
    )


def _of_piece(job: Job, piece: Piece) -> Issue:
    opening = [f"{overview.size_text(piece)} was not assessed.", why_left_out(piece.left_out)]
    opening += [f"Elements: {wording.part_names(piece.left_out.parts)}."] * bool(piece.left_out.parts)
    size = f"{percent(piece.share)} of the masonry" if piece.share else "masonry beyond the model"
    return Issue(
        source=piece.id,
        title=f"{piece.id} was not assessed: {size}",
        description=_description(opening, (), job.survey.assumptions),
        priority="Normal",
        labels=("coverage", str(Verdict.NOT_ASSESSED)),
        colour=palette.LEFT_OUT,
        plane=piece.plane,
        outline=piece.seen_along(1),
        findings=(),
        key="The rough outline of what was left out, as the viewpoint sees it",
    )


def _of_section(job: Job, result: SectionResult) -> Issue:
    title, figures = f"{result.id} is {result.verdict}", []
    if result.assessment:
        title += f": geometric factor {wording.factor_text(result)}"
        if (seismic := result.seismic_coefficient) is not None:
            figures.append(f"The seismic coefficient is {seismic:.3f} g.")
    names = [part.name for member in result.members if member.id in result.governing for part in member.parts]
    if names := list(dict.fromkeys(names)):
        more = f" and {len(names) - 8} more" if len(names) > 8 else ""
        figures.append(f"Governing elements: {'; '.join(names[:8])}{more}.")
    section = result.bay.section
    return Issue(
        source=result.id,
        title=title,
        description=_description([result.reason, *figures], result.findings, job.assumptions(result)),
        priority=PRIORITIES[result.verdict],
        labels=("stability", str(result.verdict)),
        colour=palette.VERDICTS[result.verdict],
        plane=section.plane,
        outline=section.outline,
        findings=result.findings,
        result=result,
    )


def _of_wall(job: Job, wall: WallDamage) -> Issue:
    grade = str(wall.damage_class)
    return Issue(
        source=wall.id,
        title=f"{wall.id} has damage of class {grade}",
        description=_description([], wall.findings, job.survey.assumptions + wall.assumptions),
        priority=DAMAGE_PRIORITIES[grade],
        labels=("damage", grade),
        colour=palette.DAMAGE[grade],
        plane=wall.plane,
        outline=wall.outline,
        findings=wall.findings,
    )


def _description(opening: list[str], findings: tuple[Finding, ...], assumptions: tuple[str, ...]) -> str:
    summaries = [finding.summary for finding in findings if finding.summary]
    assumed = "\n".join(["Assumptions:", *(f"- {assumption}" for assumption in assumptions)])
    return "\n\n".join(filter(None, [" ".join(opening), *summaries, CAUTION, assumed if assumptions else ""]))
