"""A section or a wall for CAD: full size, in metres, with x = u and y = z."""

from collections.abc import Sequence

import numpy as np

from bridge.job import Job, WallDamage
from bridge.writers import palette, wording
from bridge.writers.drawing import layers, subjects, svg
from bridge.writers.drawing.labels import Placed
from bridge.writers.drawing.section import STATIC_STATES, Layout
from bridge.writers.drawing.view import View, level_marks
from bridge.writers.dxf_file import DxfFile
from bridge.writers.provenance import provenance
from sections.case import Case
from sections.cutting.plane import Plane
from sections.cutting.section import Section
from sections.cutting.supports import SupportKind
from sections.findings import Finding, MarkKind
from sections.geometry import Floats, left_of, rings_of, unit
from sections.results import SectionResult
from sections.stability.state import State

CAPITALS = 0.7 * svg.SIZE  # CAD measures text by the height of its capitals
STATE_DASHES = {"governing": "", "least_thrust": "DASHED", "greatest_thrust": "DOTTED"}


def section_dxf(job: Job, result: SectionResult, layout: Layout) -> str:
    section, case, frame = result.bay.section, result.case, layout.frame
    file = DxfFile(1 / frame.scale)
    _cut(file, section, frame)
    if case:
        file.layer("FILL", palette.FILL)
        file.polylines(rings_of(case.takeoff.fill), closed=True)
        file.layer("JOINTS", palette.GREY, 0.09)
        file.polylines(case.assembly.joint_ends)
        file.layer("MEMBERS", palette.INK)
        file.polylines([ring for member in case.members for ring in rings_of(member.shape)], closed=True)
    if case and result.assessment:
        for name, state in result.assessment.states.items():
            _state(file, case, name, state, layout)
        if mechanism := result.assessment.mechanism:
            file.layer("MECHANISM", palette.MECHANISM, on=result.assessment.state is None)
            moving = subjects.displaced(case, mechanism).moving
            file.polylines([ring for body in moving for ring in rings_of(body)], closed=True)
    figures = ", ".join(f"{name.lower()} {value}" for name, value in wording.key_figures(result))
    notes = [f"Section {result.id}: {wording.verdict_name(result.verdict)}; {figures}".rstrip("; "), result.reason]
    notes += [
        f"{member.id} {member.kind.label}: {wording.part_names(member.parts)}"
        for member in result.members
        if member.parts
    ]
    _annotate(file, layout, result.findings, subjects.level_heights(result))
    _notes(file, frame, job, section.plane, notes)
    return file.finished()


def wall_dxf(job: Job, wall: WallDamage, layout: Layout) -> str:
    file = DxfFile(1 / layout.frame.scale)
    file.layer("MASONRY", palette.INK, 0.35)
    file.polylines(rings_of(wall.outline), closed=True)
    notes = [f"Wall {wall.id}: {wording.damage_name(wall.damage_class)}", wording.part_names(wall.parts)]
    _annotate(file, layout, wall.findings, wall.outline.bounds[1::2])
    _notes(file, layout.frame, job, wall.plane, notes + [finding.summary for finding in wall.findings])
    return file.finished()


def _cut(file: DxfFile, section: Section, frame: View) -> None:
    file.layer("MASONRY", palette.INK, 0.35)
    file.polylines(rings_of(section.outline), closed=True)
    for kind, dashes in ((SupportKind.GROUND, ""), (SupportKind.MIRROR, "DASHDOT")):
        file.layer(f"SUPPORTS_{kind.name}", palette.INK, 0.7, dashes)
        file.polylines(support.path for support in section.supports if support.kind is kind)
    file.layer("CLOSED_GAPS", palette.PURPLE, 0.7)
    file.polylines(np.array([gap.start, gap.end]) for gap in section.gaps)
    file.layer("HANGING", palette.VERMILION, 0.35)
    for point in section.hanging:
        file.circle(point, 5 / frame.scale)


def _state(file: DxfFile, case: Case, name: str, state: State, layout: Layout) -> None:
    """The layers of the static states start switched on, and of the reactions only the governing state's."""
    frame, colour, shown = layout.frame, palette.STATES.get(name, palette.INK), name in STATIC_STATES
    file.layer(f"THRUST_{name.upper()}", colour, 0.35, STATE_DASHES.get(name, "DASHDOT"), on=shown)
    file.polylines(state.thrust_lines())
    file.layer(f"HINGES_{name.upper()}", colour, on=shown)
    for hinge in state.hinges:
        file.circle(hinge.point, 2.5 / frame.scale)
        file.polylines([subjects.crack(state, hinge, 4 / frame.scale)], closed=True)
    file.layer(f"REACTIONS_{name.upper()}", colour, 0.25, on=name == "governing")
    arrows = layers.reactions(frame, case, state, "")
    for reaction in subjects.reactions(case, state):
        if reaction.force.any():
            tail = reaction.point - unit(reaction.force) * layers.ARROW / frame.scale
            _arrow(file, np.array([tail, reaction.point]), frame)
    _labels(file, frame, layout.room.without(arrows.symbols).place(arrows.labels))


def _arrow(file: DxfFile, path: Floats, frame: View) -> None:
    heading = unit(path[-1] - path[-2]) / frame.scale
    neck, side = path[-1] - 7 * heading, 2.8 * left_of(heading)
    file.polylines([path, np.array([neck + side, path[-1], neck - side])])


def _labels(file: DxfFile, frame: View, labels: Sequence[Placed]) -> None:
    for placed in labels:
        file.polylines([frame.in_metres(placed.leader)] if placed.needs_leader else [])
        for line, point in zip(placed.lines, frame.in_metres(placed.baselines), strict=True):
            file.text(point, line, CAPITALS / frame.scale, centred=True)


def _annotate(file: DxfFile, layout: Layout, findings: Sequence[Finding], heights: Sequence[float]) -> None:
    frame = layout.frame
    for mark in subjects.marks_of(findings):
        dashed = layers.MARK_STYLES[mark.kind][2]
        file.layer(mark.kind.name, palette.MARKS[mark.kind], 0.35, "DASHED" if dashed else "")
        if not np.ptp(mark.path, axis=0).any():
            file.circle(mark.path[0], 2 / frame.scale)
        elif mark.kind is MarkKind.LOAD:
            _arrow(file, mark.path, frame)
        else:
            file.polylines([mark.path])
    file.layer("LABELS", palette.INK, 0.13)
    _labels(file, frame, layout.names)
    file.layer("LEVELS", palette.INK, 0.13)
    for words, line in level_marks(frame, heights):
        file.polylines([frame.in_metres(line)])
        file.text(frame.in_metres(line[0] - [0, 2.5]), words, CAPITALS / frame.scale)


def _notes(file: DxfFile, frame: View, job: Job, plane: Plane, notes: Sequence[str]) -> None:
    (x, y), (along_x, along_y) = plane.origin, plane.direction
    place = (
        f"Metres and kN. X is u, from ({x:z.3f}, {y:z.3f}) along ({along_x:z.4f}, {along_y:z.4f}) in plan, and Y is "
        f"the level. Lettered for 1:{frame.ratio:g}."
    )
    file.layer("NOTES", palette.INK, 0.13)
    paragraphs = [*notes, place, provenance(job).sentence, wording.CAUTION]
    lines = [line for words in paragraphs if words for line in svg.wrapped(words, svg.PAGE)]
    for row, line in enumerate(lines):
        point = frame.in_metres(np.array([0, frame.height - 30 + 14 * row]))
        file.text(point, line, CAPITALS / frame.scale)
