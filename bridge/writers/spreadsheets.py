"""members.csv and joints.csv."""

from collections.abc import Iterator, Sequence

import numpy as np

from bridge.job import Job, WallDamage
from bridge.writers.csv_file import csv_bytes
from bridge.writers.results_json import Document, results_document
from sections.geometry import Floats, length
from sections.members.assembly import Assembly
from sections.model import Part
from sections.results import SectionResult
from sections.stability.state import State

MEMBER_COLUMNS = (
    *("section", "id", "kind", "form", "verdict", "governs", "geometric_factor", "seismic_coefficient"),
    *("span_m", "rise_m", "thickness_m", "height_m", "weight_kN", "thrust_min_kN", "thrust_max_kN"),
    *("element_names", "ifc_elements"),
)
JOINT_COLUMNS = (
    *("section", "state", "joint", "kind", "members", "hinge"),
    *("normal_kN", "shear_kN", "moment_kNm", "eccentricity_m", "eccentricity_ratio", "force_angle_deg"),
    *("length_m", "start_u_m", "start_z_m", "end_u_m", "end_z_m", "thrust_x_m", "thrust_y_m", "thrust_z_m"),
)


def members_csv(job: Job) -> bytes:
    """A row for each member or damaged wall, and one for a section that has no members.

    The values are those of the result file, so whatever a finding adds to a member there gets a column here.
    """
    document = results_document(job)
    rows = [row for pair in zip(job.sections, document["sections"], strict=True) for row in _member_rows(*pair)]
    rows += [_wall_row(*pair) for pair in zip(job.damage or (), document.get("damage", ()), strict=True)]
    added = (key for row in rows for key, value in row.items() if not isinstance(value, list | dict | None))
    columns = list(dict.fromkeys([*MEMBER_COLUMNS, *added]))
    return csv_bytes(columns, ([row.get(column) for column in columns] for row in rows))


def _member_rows(result: SectionResult, entry: Document) -> list[Document]:
    section = {"section": result.id} | {
        key: entry[key] for key in ("verdict", "geometric_factor", "seismic_coefficient")
    }
    rows = [
        section | own | _elements(member.parts) | {"governs": member.id in result.governing}
        for member, own in zip(result.members, entry["members"], strict=True)
    ]
    return rows or [section]


def _wall_row(wall: WallDamage, entry: Document) -> Document:
    _, bottom, _, top = wall.outline.bounds
    sizes = {"thickness_m": round(wall.thickness, 6), "height_m": round(top - bottom, 6)}
    return {"kind": "wall"} | sizes | entry | _elements(wall.parts)


def _elements(parts: Sequence[Part]) -> dict[str, str]:
    return {
        "element_names": " | ".join(dict.fromkeys(part.name for part in parts)),
        "ifc_elements": " ".join(part.element_id for part in parts if part.element_id),
    }


def joints_csv(job: Job) -> bytes:
    """A row for each joint in each state."""
    return csv_bytes(JOINT_COLUMNS, (row for result in job.sections for row in _joint_rows(result)))


def joint_members(result: SectionResult, assembly: Assembly) -> list[str]:
    """For each joint, the ids of the members that it lies in or between."""
    names: list[list[str]] = [[] for _ in assembly.joints]
    for member in result.members:
        for joint in member.joints:
            names[joint].append(member.id)
    return [" ".join(each) for each in names]


def joint_figures(state: State) -> Floats:
    """(j, 6): N, T, M, the eccentricity, its share of half the joint, and the force's angle to the normal.

    The last three are NaN where a joint carries nothing.
    """
    halves = length(state.assembly.joint_ends[:, 1] - state.assembly.joint_ends[:, 0]) / 2
    placing = np.column_stack([state.eccentricities, state.eccentricities / halves, state.sliding_angles_deg])
    return np.column_stack([state.joint_forces, np.where(state.loaded[:, None], placing, np.nan)])


def _joint_rows(result: SectionResult) -> Iterator[list[object]]:
    for name, state in result.assessment.states.items() if result.assessment else ():
        ends, hinges = state.assembly.joint_ends, {hinge.joint for hinge in state.hinges}
        points = np.where(state.loaded[:, None], result.bay.section.plane.to_survey(state.points), np.nan)
        geometry = np.column_stack([length(ends[:, 1] - ends[:, 0]), ends.reshape(-1, 4), points])
        numbers = np.column_stack([joint_figures(state).round(6), geometry.round(4)]).tolist()
        members = joint_members(result, state.assembly)
        for index, joint in enumerate(state.assembly.joints):
            yield [result.id, name, f"J{index + 1}", joint.kind, members[index], index in hinges, *numbers[index]]
