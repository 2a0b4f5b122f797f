"""What is drawn on the building: members by verdict, thrust lines, hinges, marks, and walls by damage."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from bridge.job import Job, WallDamage
from bridge.writers import palette
from bridge.writers.scene.building import Building
from bridge.writers.scene.solids import Mesh
from bridge.writers.scene.stage import Range, Stage
from sections.findings import Finding, MarkKind
from sections.geometry import Floats
from sections.members.identify import Member
from sections.results import SectionResult

THRUST_LINES = {
    "governing": "thrust line",
    "least_thrust": "least thrust line",
    "greatest_thrust": "greatest thrust line",
}
TINT, STRONG_TINT, DAMAGE_TINT = 0.2, 0.35, 0.8  # opacities
SLENDER = 0.65  # the gauge of the lesser lines, so that the governing one shows where they coincide
ON_FACES = " on faces"


@dataclass(frozen=True, eq=False)
class Overlay:
    """One element of one colour. Its name says what the colour does, for viewers that lose colours."""

    source: str  # the id of its section or wall
    shows: str
    name: str
    colour: str
    solids: Sequence[Mesh]  # in the survey frame
    opacity: float = 1.0

    @property
    def is_copy(self) -> bool:
        """It repeats a buried line, and is only wanted where the building is opaque."""
        return self.shows.endswith(ON_FACES)


def overlays_of(job: Job, building: Building) -> list[Overlay]:
    overlays: list[Overlay] = []
    for result in job.sections:
        stage = section_stage(result, building, job.sections)
        overlays += [*_verdicts(result, stage), *_forces(result, stage), *_marks(result.id, result.findings, stage)]
    for wall in job.damage or ():
        stage = wall_stage(wall, building)
        name = f"{wall.id} wall: damage {wall.damage_class or 'not graded'}"
        colour = palette.DAMAGE.get(wall.damage_class or "", palette.UNGRADED)
        solids = stage.tint(wall.outline, (-wall.thickness / 2, wall.thickness / 2))
        overlays.append(Overlay(wall.id, "damage", name, colour, solids, DAMAGE_TINT))
        overlays += _marks(wall.id, wall.findings, stage)
    return [overlay for overlay in overlays if overlay.solids]


def section_stage(result: SectionResult, building: Building, others: Sequence[SectionResult] = ()) -> Stage:
    section = result.bay.section
    thinnest = min((member.thickness for member in result.members if member.span), default=np.inf)
    size = _size(section.outline)
    radius = float(np.clip(0.08 * thinnest, 0.002 * size, 0.004 * size))
    return Stage(building, section.plane, radius, result.bay.strip, _reach(result, others))


def wall_stage(wall: WallDamage, building: Building) -> Stage:
    return Stage(building, wall.plane, 0.004 * _size(wall.outline), (-wall.thickness, wall.thickness))


def weighed_breadth(result: SectionResult, member: Member) -> Range:
    """The offsets of a member that is as broad as the analysis took it, and as near the plane as its strip allows."""
    near, far = result.bay.strip
    if result.case is None or not member.joints:
        return near, far
    breadth = min(float(np.median(result.case.takeoff.masses.breadths[list(member.joints)])), far - near)
    start = min(max(-breadth / 2, near), far - breadth)
    return start, start + breadth


def _size(outline: BaseGeometry) -> float:
    left, bottom, right, top = outline.bounds
    return float(max(top - bottom, np.sqrt((right - left) * (top - bottom))))


def _reach(result: SectionResult, others: Sequence[SectionResult]) -> Range:
    """Up to the next parallel section on each side, so that no face shows the lines of two."""
    plane, (left, _, right, _) = result.bay.section.plane, result.bay.section.outline.bounds
    offsets = []
    for other in (each.bay.section for each in others if each is not result):
        u, w, _ = plane.to_frame(other.plane.to_survey(np.reshape(other.outline.bounds, (2, 2)))).T
        if abs(np.dot(plane.direction, other.plane.direction)) > 0.999 and u.min() < right and u.max() > left:
            offsets.append(float(w.mean()))
    return max((w for w in offsets if w < -1e-6), default=-np.inf), min(
        (w for w in offsets if w > 1e-6), default=np.inf
    )


def _verdicts(result: SectionResult, stage: Stage) -> Iterator[Overlay]:
    colour, verdict = palette.VERDICTS[result.verdict], result.verdict.replace("_", " ")
    revolved = result.bay.dome is not None
    if not result.members:
        solids = stage.tint(result.bay.section.outline, (-stage.radius, stage.radius), revolved=revolved)
        yield Overlay(result.id, "verdict", f"{result.id} section: {verdict}", colour, solids, TINT)
    for member in result.members:
        governs = member.id in result.governing
        name = f"{result.member_id(member)} {member.kind.label}: {verdict}{', governs' if governs else ''}"
        solids = stage.tint(member.shape, weighed_breadth(result, member), revolved=revolved)
        yield Overlay(result.id, "verdict", name, colour, solids, STRONG_TINT if governs else TINT)


def _forces(result: SectionResult, stage: Stage) -> Iterator[Overlay]:
    assessment = result.assessment
    if assessment is None or result.case is None:
        return
    for key, label in THRUST_LINES.items():
        if state := assessment.states.get(key):
            name, colour, paths = f"{result.id} {label}", palette.STATES[key], state.thrust_lines()
            if key == "governing":
                yield from _lines(result.id, label, name, colour, paths, stage)
            else:  # three lines on every face would hide the building
                yield Overlay(result.id, label, name, colour, stage.lines(paths, SLENDER))
    joints = result.case.assembly.joint_ends
    limit = assessment.mechanism or assessment.state
    if limit and limit.hinges:
        points = np.array([hinge.point for hinge in limit.hinges])
        inward = (points + joints[[hinge.joint for hinge in limit.hinges]].mean(axis=1)) / 2
        yield Overlay(result.id, "hinges", f"{result.id} hinges", palette.HINGE, stage.pins(points, inward))
    if assessment.mechanism:
        sliding = list(joints[list(assessment.mechanism.sliding)])
        yield from _lines(result.id, "sliding joints", f"{result.id} sliding joints", palette.HINGE, sliding, stage)


def _marks(source: str, findings: Sequence[Finding], stage: Stage) -> Iterator[Overlay]:
    """One overlay for all the marks of a kind that have the same label."""
    groups: dict[tuple[MarkKind, str], list[Floats]] = {}
    for mark in (mark for finding in findings for mark in finding.marks):
        groups.setdefault((mark.kind, mark.label), []).append(np.asarray(mark.path, dtype=float))
    for (kind, label), paths in groups.items():
        name, colour = f"{source} {kind}{': ' if label else ''}{label}", palette.MARKS[kind]
        if kind is MarkKind.LOAD:
            yield Overlay(source, kind, name, colour, [solid for path in paths for solid in stage.arrow(path)])
        else:
            yield from _lines(source, kind, name, colour, paths, stage)


def _lines(source: str, shows: str, name: str, colour: str, paths: Sequence[Floats], stage: Stage) -> Iterator[Overlay]:
    yield Overlay(source, shows, name, colour, stage.lines(paths))
    yield Overlay(source, shows + ON_FACES, f"{name}, on the faces", colour, stage.lines_on_faces(paths))
