"""What deserves an issue, and what the issue says."""

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry

from bridge.job import Job, WallDamage
from bridge.writers import palette, wording
from sections.cutting.plane import Plane
from sections.findings import Finding
from sections.prose import CAUTION
from sections.results import SectionResult
from sections.verdicts import Verdict

PRIORITIES = {Verdict.UNSTABLE: "High", Verdict.MARGINAL: "Normal"}
DAMAGE_PRIORITIES = {"D3": "Normal", "D4": "High", "D5": "High"}  # lighter damage is a matter of appearance


@dataclass(frozen=True, eq=False)
class Issue:
    source: str  # the id of its section or wall
    title: str
    description: str
    priority: str
    labels: tuple[str, ...]
    colour: str
    plane: Plane
    outline: BaseGeometry
    findings: tuple[Finding, ...]
    result: SectionResult | None = None  # None for a wall


def issues_of(job: Job) -> list[Issue]:
    sections = [_of_section(job, result) for result in job.sections if result.verdict in PRIORITIES]
    return sections + [_of_wall(job, wall) for wall in job.damage or () if wall.damage_class in DAMAGE_PRIORITIES]


def _of_section(job: Job, result: SectionResult) -> Issue:
    title, figures = f"{result.id} is {result.verdict}", []
    if result.assessment:
        title += f": geometric factor {wording.factor_text(result)}"
        if (seismic := result.assessment.seismic_coefficient) is not None:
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
    return "\n\n".join(filter(None, [" ".join(opening), *summaries, CAUTION, assumed]))
