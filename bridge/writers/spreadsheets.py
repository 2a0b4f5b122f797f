"""members.csv and joints.csv."""

from collections.abc import Iterator, Sequence

import numpy as np

from bridge.job import Job, WallDamage
from bridge.writers.csv_file import csv_bytes
from bridge.writers.paths import formatted
from bridge.writers.results_json import Document, findings_data, member_entry, plain, section_figures, wall_entry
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
    rows = [row for result in job.sections for row in _member_rows(result)]
    rows += [_wall_row(wall, plain(wall_entry(job, wall))) for wall in job.damage or ()]
    added = (key for row in rows for key, value in row.items() if not isinstance(value, list | dict | None))
    columns = list(dict.fromkeys([*MEMBER_COLUMNS, *added]))
    return csv_bytes(columns, ([row.get(column) for column in columns] for row in rows))


def _member_rows(result: SectionResult) -> list[Document]:
    entry = {"verdict": result.verdict} | section_figures(result) | findings_data(result.findings)
    keys = ("verdict", "geometric_factor", "seismic_coefficient")
    section = {"section": result.id} | {key: plain(entry[key]) for key in keys}
    rows = [
        section
        | plain(member_entry(result, member))
        | _elements(member.parts)
        | {"governs": member.id in result.governing}
        for member in result.members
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
    return (
        csv_bytes(JOINT_COLUMNS, ()) + "".join(row for result in job.sections for row in _joint_rows(result)).encode()
    )


def joint_members(result: SectionResult, assembly: Assembly) -> list[str]:
    """For each joint, the ids of the members that it lies in or between."""
    names: list[list[str]] = [[] for _ in assembly.joints]
    for member in result.members:
        for joint in member.joints:
            names[joint].append(member.id)
    return [" ".join(each) for each in names]


def joint_lengths(assembly: Assembly) -> Floats:
    return length(assembly.joint_ends[:, 1] - assembly.joint_ends[:, 0])


def joint_figures(state: State) -> Floats:
    """(j, 6): N, T, M, the eccentricity, its share of half the joint, and the force's angle to the normal.

    The last three are NaN where a joint carries nothing.
    """
    halves = joint_lengths(state.assembly) / 2
    placing = np.column_stack([state.eccentricities, state.eccentricities / halves, state.sliding_angles_deg])
    return np.column_stack([state.joint_forces, np.where(state.loaded[:, None], placing, np.nan)])


def _joint_rows(result: SectionResult) -> Iterator[str]:
    """Written directly, for speed. They hold no text of the user's, so nothing needs quoting or disarming."""
    if not (result.case and result.assessment):
        return
    assembly = result.case.assembly
    pairs = enumerate(zip(assembly.joints, joint_members(result, assembly), strict=True), 1)
    names = [f"J{number},{joint.kind},{members}" for number, (joint, members) in pairs]
    places = _number_rows(np.column_stack([joint_lengths(assembly), assembly.joint_ends.reshape(-1, 4)]).round(4))
    for name, state in result.assessment.states.items():
        hinges, figures = {hinge.joint for hinge in state.hinges}, _number_rows(joint_figures(state).round(6))
        points = np.where(state.loaded[:, None], result.bay.section.plane.to_survey(state.points), np.nan)
        for index, point in enumerate(_number_rows(points.round(4))):
            hinge = "yes" if index in hinges else "no"
            yield f"{result.id},{name},{names[index]},{hinge},{figures[index]},{places[index]},{point}\r\n"


def _number_rows(values: Floats) -> list[str]:
    """Each row's cells, as `csv_bytes` writes them."""
    pattern = ",".join(["%.13g"] * values.shape[1])
    return formatted(pattern, np.where(np.isfinite(values), values + 0.0, np.nan), "\n").replace("nan", "").split("\n")
