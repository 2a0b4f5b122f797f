"""The result file, format 1."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from bridge.job import Job, WallDamage
from bridge.sentences.building import lean_reason, why_left_out
from bridge.version import FORMAT
from bridge.writers import domes
from bridge.writers.left_out import pieces_in
from bridge.writers.mechanisms.entries import mechanism_entry, seismic_entry
from bridge.writers.provenance import provenance
from bridge.writers.vaults.entries import vault_entry
from sections.blocks.identify import Member
from sections.cases.results import SectionResult
from sections.confidence.spread import Spread
from sections.coverage.account import Coverage
from sections.coverage.building import Lean
from sections.cutting.plane import Plane
from sections.findings import Finding
from sections.maths.geometry import Floats
from sections.stability.capacity import Capacity
from sections.stability.state import Hinge, Mechanism, State
from sections.verdicts import GREATEST_FACTOR

Document = dict[str, Any]
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


class _Plain(list[Any]):
    """A long list that is already as `plain` would make it."""


def results_document(job: Job) -> Document:
    survey = job.survey
    document = {
        "format": FORMAT,
        "model": {"file": survey.path.name, "metres_per_unit": survey.metres_per_unit, "up": survey.up},
        "provenance": asdict(provenance(job)),
        "verdict": job.verdict,
        "reason": job.reason,
        "geometric_factor": job.geometric_factor,
        "spread": spread_entry(job.spread),
        "required_factor": job.building.required_factor if job.building else None,
        "seismic_coefficient": job.seismic_coefficient,
        "coverage": coverage_entry(job.building.coverage) if job.building else None,
        "warnings": job.warnings,
        "sections": [_section(job, section) for section in job.sections],
        "leans": [lean_entry(job, lean) for lean in job.leans],
        "vaults": [vault_entry(each) | {"spread": spread_entry(job.spreads.get(each.id))} for each in job.vaults],
        "seismic": seismic_entry(job),
        "mechanisms": [mechanism_entry(each) for each in job.local_mechanisms],
    }
    if job.damage is not None:
        document["damage"] = [wall_entry(job, wall) for wall in job.damage]
    return dict(plain(document | findings_data(job.findings)))


def spread_entry(spread: Spread | None) -> Document | None:
    return {"low": spread.low, "high": spread.high, "governed_by": spread.governed_by} if spread else None


def coverage_entry(coverage: Coverage) -> Document:
    return {
        "share": coverage.share,
        "masonry_kN": coverage.masonry,
        "assessed_kN": coverage.assessed,
        "complete": coverage.is_complete,
        "left_out": [
            {
                "id": piece.id,
                "weight_kN": piece.left_out.weight,
                "at": np.round(piece.left_out.at, 3),
                "kind": piece.left_out.omission,
                "reason": why_left_out(piece.left_out),
                "ifc_elements": [part.element_id for part in piece.left_out.parts if part.element_id],
            }
            for piece in pieces_in(coverage)
        ],
    }


def lean_entry(job: Job, lean: Lean) -> Document:
    assert job.building is not None
    check = lean.check
    return {
        "id": lean.id,
        "kind": "whole" if check.is_whole else "wall",
        "verdict": lean.verdict,
        "reason": lean_reason(lean, job.building.required_factor),
        "geometric_factor": check.factor,
        "geometric_factor_bonded": lean.bonded_factor and min(lean.bonded_factor, GREATEST_FACTOR),
        "spread": spread_entry(job.spreads.get(lean.id)),
        "hinge": np.round(check.hinge, 4),
        "direction": [*check.direction, 0.0],
        "thickness_m": check.thickness,
        "offset_m": check.offset,
        "weight_kN": check.weight,
        "centre": np.round(check.centre, 4),
        "ifc_elements": [part.element_id for part in lean.parts if part.element_id],
    }


def results_text(document: Document) -> str:
    return _indented(document, "\n") + "\n"


def _indented(value: Any, margin: str) -> str:
    """A line for each key and each item, except that a list of numbers or of points stays on one."""
    inner = margin + " "
    if isinstance(value, dict) and value:
        entries = [f"{inner}{_encode(key)}: {_indented(each, inner)}" for key, each in value.items()]
        return f"{{{','.join(entries)}{margin}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | str):
        return f"[{','.join([inner + _indented(each, inner) for each in value])}{margin}]"
    return _encode(value)


def plain(value: Any) -> Any:
    """The value in JSON's own types. A number that has no bound becomes null, and the rest lose their noise."""
    if isinstance(value, float):
        return round(float(value), 6 if abs(value) >= 0.1 else 10) + 0.0 if math.isfinite(value) else None
    if isinstance(value, _Plain):
        return list(value)
    if isinstance(value, list):
        return [plain(each) for each in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, Sequence) else value


def _section(job: Job, result: SectionResult) -> Document:
    plane, assessment = result.bay.section.plane, result.assessment
    entry: Document = {
        "id": result.id,
        "plane": _plane(plane),
        "dome": domes.entry(result.bay),
        "verdict": result.verdict,
        "reason": result.reason,
        "assumptions": job.assumptions(result),
        **section_figures(result),
        "geometric_factor_observed": result.observed_factor,
        "spread": spread_entry(job.spreads.get(result.id)),
        "classical": None,
        "weight_balance": None,
        "live_load_factor": None,
        "width_m": result.bay.width,
        "weight_kN": result.case.takeoff.weight if result.case else None,
        "governing_members": [f"{result.id}-{member}" for member in result.governing],
        "members": [member_entry(result, member) for member in result.members],
        "ties": [],
        "seismic": {"left": None, "right": None},
        "mechanism": None,
        "states": {},
    }
    if assessment:
        entry["seismic"] = dict(zip(("left", "right"), map(_seismic, assessment.seismic), strict=True))
        entry["mechanism"] = _mechanism(result, assessment.mechanism)
        entry["states"] = {name: _state(result, state) for name, state in assessment.states.items()}
    return entry | findings_data(result.findings)


def section_figures(result: SectionResult) -> Document:
    assessment = result.assessment
    return {
        "geometric_factor": assessment.factor if assessment else None,
        "required_factor": result.case.required_factor if result.case else None,
        "seismic_coefficient": assessment.seismic_coefficient if assessment else None,
    }


def findings_data(findings: Sequence[Finding]) -> Document:
    return {key: value for finding in findings for key, value in finding.data.items()}


def wall_entry(job: Job, wall: WallDamage) -> Document:
    entry = {
        "id": wall.id,
        "plane": _plane(wall.plane),
        "damage_class": wall.damage_class,
        "assumptions": job.survey.assumptions + wall.assumptions,
        "ifc_elements": [part.element_id for part in wall.parts if part.element_id],
    }
    return entry | findings_data(wall.findings)


def _plane(plane: Plane) -> Document:
    return {"origin": [*plane.origin, 0.0], "direction": [*plane.direction, 0.0]}


def member_entry(result: SectionResult, member: Member) -> Document:
    thrust = result.assessment.thrusts.get(member.id) if result.assessment else None
    entry: Document = {
        "id": result.member_id(member),
        "kind": member.kind,
        "form": member.form,
        "span_m": member.span,
        "rise_m": member.rise,
        "thickness_m": member.thickness,
        "height_m": member.height,
        "weight_kN": member.weight,
        "thrust_min_kN": thrust.least if thrust else None,
        "thrust_max_kN": thrust.greatest if thrust else None,
        "centre": _placed(result, np.array(member.shape.centroid.coords[0])),
        "ifc_elements": [part.element_id for part in member.parts if part.element_id],
    }
    for finding in result.findings:
        entry |= finding.member_data.get(member.id, {})
    return entry


def _seismic(capacity: Capacity | None) -> Document | None:
    return {"coefficient": capacity.value, "associative_coefficient": capacity.associative} if capacity else None


def _placed(result: SectionResult, points: Floats) -> list[Any]:
    placed = np.round(result.bay.section.plane.to_survey(points), 4) + 0.0
    return _Plain(placed.tolist()) if np.isfinite(placed).all() else list(placed)


def _hinges(result: SectionResult, hinges: Sequence[Hinge]) -> list[Document]:
    ends = _placed(result, np.reshape([(hinge.point, hinge.crack) for hinge in hinges], (-1, 2, 2)))
    return _Plain({"at": at, "opens_at": opens_at} for at, opens_at in plain(ends))


def _lines(result: SectionResult, lines: Sequence[Floats]) -> list[Any]:
    points = plain(_placed(result, np.concatenate([np.empty((0, 2)), *lines])))
    return _Plain(points[start:end] for start, end in pairwise(accumulate(map(len, lines), initial=0)))


def _mechanism(result: SectionResult, mechanism: Mechanism | None) -> Document | None:
    if mechanism is None or result.case is None:
        return None
    sliding = result.case.assembly.joint_ends[list(mechanism.sliding)].mean(axis=1)
    return {"hinges": _hinges(result, mechanism.hinges), "sliding_at": _placed(result, sliding)}


def _state(result: SectionResult, state: State) -> Document:
    along = np.array(result.bay.section.plane.direction)
    supports = [index for index, joint in enumerate(state.assembly.joints) if joint.is_support]
    return {
        "residual": float(f"{max(state.residual, 1e-9):.0e}"),
        "hinges": _hinges(result, state.hinges),
        "reactions": [
            {"at": _placed(result, point), "force_kN": [*(force[0] * along), force[1]]}
            for point, force in zip(state.points[supports], state.vectors[supports], strict=True)
        ],
        "thrust_lines": _lines(result, state.thrust_lines()),
    }
