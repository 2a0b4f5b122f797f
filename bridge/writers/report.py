"""report.html: one file that works offline and prints on A4."""

import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources

import jinja2
import numpy as np
import shapely
from markupsafe import Markup

from bridge.job import Job, WallDamage
from bridge.writers import palette, wording
from bridge.writers.drawing import subjects, svg
from bridge.writers.drawing.key_plan import key_plan
from bridge.writers.drawing.section import mechanisms_panel, section_layout, views_of, wall_layout
from bridge.writers.plot_svg import plot_svg
from bridge.writers.provenance import provenance
from bridge.writers.spreadsheets import joint_figures, joint_members
from bridge.writers.text import printable
from sections.findings import Finding, Table
from sections.members.identify import MemberKind
from sections.results import SectionResult, Verdict

SHORT_REPORT = 12  # chapters. A longer report draws like sections once, and unfolds only the worst.
UNFOLDED = 5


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
    views: dict[str, str] = field(default_factory=dict)
    joints: str = ""  # JSON for the script
    tables: Sequence[Table] = ()
    like: str | None = None  # the id of the section whose drawings serve for this one


def report_html(job: Job) -> str:
    columns: tuple[str, ...]
    if job.damage is None:
        badge, chapters = _verdict_badge(job.verdict), _section_chapters(job)
        columns = ("Section", "Verdict", "Geometric factor", "Seismic (g)", "Governed by", "Members")
    else:
        badge, chapters = _damage_badge(wording.worst_damage(job.damage)), _wall_chapters(job, job.damage)
        columns = ("Wall", "Damage", "Mode", "Deflection ratio", "Elements")
    headline, detail = wording.conclusion(job)
    plan = key_plan(job)
    return _template().render(
        job=job,
        name=job.survey.path.name,
        badge=badge,
        headline=headline,
        detail=detail,
        caution=wording.CAUTION,
        weakest=wording.weakest_first(job.sections)[0] if job.sections else None,
        key_plan=plan and Markup(plan),
        columns=columns,
        chapters=chapters,
        provenance=provenance(job),
    )


@cache
def _template() -> jinja2.Template:
    folder = resources.files("bridge.writers") / "templates"
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined, finalize=_printable
    )
    environment.filters.update(cell=wording.cell, plot=lambda plot: Markup(plot_svg(plot)), numeric=_numeric_columns)
    assets = {name: Markup((folder / f"report.{name}").read_text("utf-8")) for name in ("css", "js")}
    return environment.from_string((folder / "report.html").read_text("utf-8"), globals=assets)


def _printable(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _numeric_columns(table: Table) -> set[int]:
    """Those that hold numbers or have a unit, which are set flush right."""
    numbers = {index for row in table.rows for index, value in enumerate(row) if isinstance(value, float | int)}
    return numbers | {index for index, column in enumerate(table.columns) if column.endswith(")")}


def _verdict_badge(verdict: Verdict) -> Badge:
    return Badge(wording.verdict_name(verdict), palette.VERDICT_SIGNS[verdict], palette.VERDICTS[verdict])


def _damage_badge(damage_class: str | None) -> Badge:
    return Badge(wording.damage_name(damage_class), "", palette.damage(damage_class))


def _inline(panel: svg.Panel | None, name: str) -> Markup | None:
    return Markup(svg.document(panel, name)) if panel else None


def _section_chapters(job: Job) -> list[Chapter]:
    is_long = len(job.sections) > SHORT_REPORT
    firsts: dict[Hashable, SectionResult] = {}
    drawn_as = {each.id: firsts.setdefault(_likeness(each) if is_long else each.id, each) for each in job.sections}
    unfolded = wording.weakest_first(list(firsts.values()))[: UNFOLDED if is_long else None]
    return [_section_chapter(job, each, drawn_as[each.id], unfolded=each in unfolded) for each in job.sections]


def _likeness(result: SectionResult) -> Hashable:
    """Equal for sections whose drawings and findings would look the same."""
    outline, findings = result.bay.section.outline, result.findings
    shape = np.round([*outline.bounds, outline.area, outline.length, *shapely.get_coordinates(outline.centroid)[0]], 2)
    thrusts = [wording.thrust_text(result, member) for member in result.members]
    marks = [(mark.kind, mark.label, *mark.path.round(2).flat) for mark in subjects.marks_of(findings)]
    said = [(finding.summary, *finding.warnings) for finding in findings]
    return (result.reason, *shape, *wording.key_figures(result), *thrusts, *marks, *said)


def _section_chapter(job: Job, result: SectionResult, drawn_as: SectionResult, *, unfolded: bool) -> Chapter:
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
        tables=[table for table in (_members(result), _reactions(result)) if table.rows],
    )
    if drawn_as is not result:
        return replace(chapter, like=drawn_as.id)
    return replace(
        chapter,
        findings=result.findings,
        drawing=_inline(section_layout(result, in_report=True).panel(), f"Drawing of section {result.id}"),
        mechanisms=_inline(mechanisms_panel(result, in_report=True), f"Mechanisms of section {result.id}"),
        views=views_of(result),
        joints=_joints(result),
    )


def _members(result: SectionResult) -> Table:
    columns = ("Member", "Kind", "Span (m)", "Rise (m)", "Thickness (m)", "Height (m)", "Weight (kN)", "Thrust (kN)")
    rows = tuple(
        (
            member.id + "*" * (member.id in result.governing),
            member.kind.label + (f", {member.form}" if member.form and member.kind is MemberKind.ARCH else ""),
            *map(wording.metres, (member.span, member.rise, member.thickness, member.height)),
            wording.number(member.weight),
            wording.thrust_text(result, member),
            wording.part_names(member.parts),
        )
        for member in result.members
    )
    return Table("Members" + " (* governs)" * bool(result.governing), (*columns, "Elements of the model"), rows)


def _reactions(result: SectionResult) -> Table:
    case, states = result.case, result.assessment.states if result.assessment else {}
    if case is None or result.verdict is Verdict.UNSTABLE:
        states = {}
    forces = [subjects.reactions(case, state) for state in states.values() if case]
    rows = tuple((same[0].name, *(" / ".join(each.figures) for each in same)) for same in zip(*forces, strict=True))
    caption = "Reactions on the masonry: to the right / upward" + ", each on half the ring" * bool(result.bay.dome)
    return Table(caption, ("Support", *(f"{wording.state_name(name)} (kN)" for name in states)), rows)


def _joints(result: SectionResult) -> str:
    if not (result.case and result.assessment and result.assessment.states):
        return ""
    assembly = result.case.assembly
    members = joint_members(result, assembly)
    states = {
        name: {
            "name": wording.state_name(name),
            "hinges": [int(hinge.joint) for hinge in state.hinges],
            "figures": [
                [float(f"{value:.4g}") for value in (normal, shear, *placing)] if np.isfinite(placing).all() else None
                for normal, shear, _, *placing in joint_figures(state).round(6).tolist()
            ],
        }
        for name, state in result.assessment.states.items()
    }
    joints = [[joint.kind, members[index], round(joint.length, 3)] for index, joint in enumerate(assembly.joints)]
    return json.dumps({"joints": joints, "states": states}, separators=(",", ":"))


def _wall_chapters(job: Job, walls: Sequence[WallDamage]) -> list[Chapter]:
    worst_first = sorted(walls, key=lambda wall: wall.damage_class or "", reverse=True)
    unfolded = worst_first[: UNFOLDED if len(walls) > SHORT_REPORT else None]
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
            drawing=_inline(wall_layout(wall).panel(), f"Elevation of wall {wall.id}"),
        )
        for wall in walls
    ]
