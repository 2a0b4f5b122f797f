"""report.html: one file that works offline and prints on A4."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from markupsafe import Markup

from bridge.digest import SEISMIC_SCOPE
from bridge.job import Job, WallDamage
from bridge.writers import domes, leans, overview, palette, wording
from bridge.writers.drawing import svg
from bridge.writers.drawing.key_plan import key_plan
from bridge.writers.drawing.layout import Layout
from bridge.writers.drawing.section import SectionDrawing
from bridge.writers.highlights import highlights_of, next_steps
from bridge.writers.joint_tables import joints_json
from bridge.writers.left_out import PIECES_LISTED, pieces_of
from bridge.writers.marks import marks_of
from bridge.writers.mechanisms.chapter import mechanisms_chapter
from bridge.writers.provenance import provenance
from bridge.writers.scene.scene import Scene
from bridge.writers.templating import template
from bridge.writers.vaults.chapter import vaults_chapter
from bridge.writers.viewer.figure import figure_of
from bridge.writers.worst_parts import worst_parts
from sections.blocks.identify import MemberKind
from sections.cases.results import SectionResult
from sections.findings import Finding, Table
from sections.prose import CAUTION
from sections.verdicts import Verdict

UNFOLDED = 5  # chapters: the worst of those that differ
NAMES_IN_A_ROW = 3
LEANS_LISTED = 40  # and all leans that lack the required factor


@dataclass(frozen=True)
class Badge:
    words: str
    sign: str
    colour: str


@dataclass(frozen=True)
class Chapter:
    """A section or a wall, as the template shows it."""

    id: str
    noun: str
    badge: Badge
    row: Sequence[str]  # in the opening table
    reason: str
    figures: Sequence[tuple[str, str]]
    assumptions: Sequence[str]
    findings: Sequence[Finding]
    unfolded: bool
    drawing: Markup | None = None
    mechanisms: Markup | None = None
    width: float = svg.PAGE  # of both, in drawing units
    views: dict[str, str] = field(default_factory=dict)
    joints: str = ""  # JSON for the script
    tables: Sequence[Table] = ()
    like: str | None = None  # the id of the section whose drawings serve for this one


def report_html(job: Job, scene: Scene, sections: Sequence[SectionDrawing], walls: Mapping[WallDamage, Layout]) -> str:
    columns: tuple[str, ...]
    if job.damage is None:
        badge, chapters = _verdict_badge(job.verdict), _section_chapters(job, sections)
        columns = ("Section", "Verdict", "Geometric factor", "Seismic (g)", "Governed by", "Members")
    else:
        badge, chapters = _damage_badge(wording.worst_damage(job.damage)), _wall_chapters(job, walls)
        columns = ("Wall", "Damage", "Mode", "Deflection ratio", "Elements")
    headline, detail = overview.conclusion(job)
    plan, parts = key_plan(job), worst_parts(job)
    highlights = highlights_of(job, parts)
    return template("report.html").render(
        view=figure_of(job, scene, highlights),
        highlights=highlights,
        steps=next_steps(job, parts),
        job=job,
        name=job.survey.path.name,
        badge=badge,
        headline=headline,
        detail=detail,
        caution=CAUTION,
        figures=overview.key_figures(job),
        tally=overview.tally(job),
        seismic_scope=SEISMIC_SCOPE if overview.shows_seismic(job) else "",
        coverage=job.building and overview.coverage_text(job.building.coverage),
        left_out=overview.left_out_table(pieces_of(job), PIECES_LISTED),
        leans=leans.table(job, job.leans[: max(LEANS_LISTED, len(leans.lacking(job)))]),
        level_assumptions=overview.level_assumptions(job),
        vaults=vaults_chapter(job),
        mechanisms=mechanisms_chapter(job),
        key_plan=plan and Markup(plan),
        columns=columns,
        chapters=chapters,
        provenance=provenance(job),
    )


def _verdict_badge(verdict: Verdict) -> Badge:
    return Badge(verdict.label, palette.VERDICT_SIGNS[verdict], palette.VERDICTS[verdict])


def _damage_badge(damage_class: str | None) -> Badge:
    return Badge(wording.damage_name(damage_class), "", palette.damage(damage_class))


def _inline(panel: svg.Panel | None, name: str) -> Markup | None:
    return Markup(svg.document(panel, name)) if panel else None


def _section_chapters(job: Job, sections: Sequence[SectionDrawing]) -> list[Chapter]:
    firsts: dict[Hashable, SectionResult] = {}
    drawn_as = {each.id: firsts.setdefault(_likeness(each), each) for each in job.sections}
    unfolded = wording.weakest_first(list(firsts.values()))[:UNFOLDED]
    return [
        _section_chapter(job, each, drawn_as[each.result.id], unfolded=each.result in unfolded) for each in sections
    ]


def _likeness(result: SectionResult) -> Hashable:
    """Equal for sections whose drawings and findings would look the same."""
    outline, findings = result.bay.section.outline, result.findings
    shape = np.round([*outline.bounds, outline.area, outline.length, *shapely.get_coordinates(outline.centroid)[0]], 2)
    thrusts = [wording.thrust_text(result, member) for member in result.members]
    marks = [(mark.kind, mark.label, *mark.path.round(2).flat) for mark in marks_of(findings)]
    said = [(finding.summary, *finding.warnings) for finding in findings]
    return (result.reason, *shape, *wording.key_figures(result), *thrusts, *marks, *said)


def _section_chapter(job: Job, section: SectionDrawing, drawn_as: SectionResult, *, unfolded: bool) -> Chapter:
    result, width = section.result, section.report_width
    governing = wording.listed(result.governing) or wording.NOTHING
    chapter = Chapter(
        id=result.id,
        noun="Section",
        badge=_verdict_badge(result.verdict),
        row=(wording.factor_text(result), wording.seismic_text(result), governing, wording.contents(result)),
        reason=result.reason,
        figures=wording.key_figures(result),
        assumptions=job.assumptions(result),
        findings=(),
        unfolded=unfolded,
        tables=[table for table in (_members(result), _reactions(section)) if table.rows],
    )
    if drawn_as is not result:
        return replace(chapter, like=drawn_as.id)
    return replace(
        chapter,
        findings=result.findings,
        drawing=_inline(section.layout(width).panel(every_view=True), f"Drawing of section {result.id}"),
        mechanisms=_inline(section.mechanisms(width), f"Mechanisms of section {result.id}"),
        views=section.views,
        width=width,
        joints=joints_json(result),
    )


def _members(result: SectionResult) -> Table:
    columns = ("Member", "Kind", "Span (m)", "Rise (m)", "Thickness (m)", "Height (m)", "Weight (kN)", "Thrust (kN)")
    rows = tuple(
        (
            member.id + "*" * (member.id in result.governing),
            member.kind.label + (f", {member.form}" if member.form and member.kind is MemberKind.ARCH else ""),
            *wording.member_sizes(member),
            wording.number(member.weight),
            wording.thrust_text(result, member),
            wording.part_names(member.parts, NAMES_IN_A_ROW),
        )
        for member in result.members
    )
    return Table("Members" + " (* governs)" * bool(result.governing), (*columns, "Elements of the model"), rows)


def _reactions(section: SectionDrawing) -> Table:
    result = section.result
    states = {} if result.verdict is Verdict.UNSTABLE else section.forces
    forces = [each.reactions for each in states.values()]
    rows = tuple((same[0].name, *(" / ".join(each.figures) for each in same)) for same in zip(*forces, strict=True))
    caption = "Reactions on the masonry: to the right / upward"
    caption += domes.summed_over(result.bay, ", each on ")
    return Table(caption, ("Support", *(f"{wording.state_name(name)} (kN)" for name in states)), rows)


def _wall_chapters(job: Job, walls: Mapping[WallDamage, Layout]) -> list[Chapter]:
    worst_first = wording.worst_first(walls)
    unfolded = worst_first[:UNFOLDED]
    return [
        Chapter(
            id=wall.id,
            noun="Wall",
            badge=_damage_badge(wall.damage_class),
            row=(*wording.deflection(wall), wording.part_names(wall.parts)),
            reason="",
            figures=wording.wall_figures(wall),
            assumptions=job.survey.assumptions + wall.assumptions,
            findings=wall.findings,
            unfolded=wall in unfolded,
            drawing=_inline(layout.panel(), f"Elevation of wall {wall.id}"),
            width=layout.frame.width,
        )
        for wall, layout in walls.items()
    ]
