"""Answers about changes to a section: the remedy that it needs, and a pier that leans."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from bridge.features.questions.checks import solved_again
from bridge.features.questions.places import surveyed
from bridge.features.questions.states import domain_curve, domain_entry, domain_plot
from bridge.study.conservation import LeanEntry
from bridge.study.file import Study
from sections.case import Case
from sections.conservation.criteria import stands
from sections.conservation.domain import telling_pair, trace_domain
from sections.conservation.leaning import Leaning
from sections.conservation.loads import Forces, arrows
from sections.conservation.remedy import Remedy, propose
from sections.findings import Curve, Finding, Json, Mark, MarkKind, Measure, Plot, Property, Table
from sections.geometry import UP, Floats
from sections.members.identify import Member
from sections.prose import joined
from sections.results import Verdict

LEAN_STEPS = 4


def remedy_finding(case: Case, required: Floats, factor: float) -> Finding | None:
    if stands(case.problem.at_factor(required)):
        return None  # it falls short on something other than its line of thrust
    remedies = propose(case, required, factor)
    if not remedies:
        summary = (
            "Neither level ties nor weights on the supports would be enough. Try other changes as variants in a study."
        )
        return Finding("Proposed remedy", summary, {"remedies": []})
    rows: list[tuple[str | float | None, ...]] = []
    marks: list[Mark] = []
    for remedy in remedies:
        for tie in remedy.ties:
            rows.append((tie.name, float(tie.ends[0, 1]), tie.capacity, remedy.factor))
            marks.append(Mark(MarkKind.TIE, tie.ends, f"proposed tie, {tie.capacity:g} kN"))
        for weight in remedy.weights:
            rows.append((weight.name, float(weight.point[1]), weight.amount, remedy.factor))
            seat = Forces(np.array([weight.block]), weight.point[None], -UP[None])
            marks += arrows(case, seat, f"proposed weight, {weight.amount:g} kN")
    sentences = [_described(remedy) for remedy in remedies]
    summary = f"Adding {' Instead, adding '.join(sentences)} The forces have no safety factor."
    columns = ("Measure", "Level (m)", "Force (kN)", "Geometric factor of the whole remedy")
    return Finding(
        "Proposed remedy",
        summary,
        {"remedies": [_remedy_entry(case, remedy) for remedy in remedies]},
        tables=(Table("Each remedy, proved by solving the section again with it", columns, tuple(rows)),),
        marks=tuple(marks),
        properties=(Property("ProposedRemedy", f"Adding {sentences[0]}"),),
    )


def _described(remedy: Remedy) -> str:
    totals: dict[str, float] = defaultdict(float)
    for weight in remedy.weights:
        totals[weight.member.id] += weight.amount
    parts = [f"{total:g} kN of weight over {member}" for member, total in list(totals.items())[:4]]
    parts += [f"weights over {len(totals) - 4} more supports"] if len(totals) > 4 else []
    most = max((tie.capacity for tie in remedy.ties), default=0.0)
    if len(remedy.ties) == 1:
        parts.insert(0, f"a tie at z = {remedy.ties[0].ends[0, 1]:.2f} m that carries {most:g} kN")
    elif remedy.ties:
        parts.insert(0, f"ties across {len(remedy.ties)} arches that carry up to {most:g} kN")
    short = "" if remedy.sufficient else ", which is still short of what is required"
    return f"{joined(parts)} would bring the geometric factor to {remedy.factor:.2f}{short}."


def _remedy_entry(case: Case, remedy: Remedy) -> Json:
    """Its ties and loads have the keys of a study file's."""
    return {
        "geometric_factor": remedy.factor,
        "sufficient": remedy.sufficient,
        "ties": [
            {
                "start": surveyed(case.bay, tie.ends[0]),
                "end": surveyed(case.bay, tie.ends[1]),
                "capacity_kN": tie.capacity,
            }
            for tie in remedy.ties
        ],
        "loads": [
            {"at": surveyed(case.bay, weight.point), "force_kN": [0.0, 0.0, -weight.amount]}
            for weight in remedy.weights
        ],
    }


def leans_finding(case: Case, asked: Sequence[tuple[LeanEntry, Member]], factor: float, study: Study) -> Finding:
    """One finding for all the entries, each of which leans its own support alone."""
    parts = []
    for entry, member in asked:
        leaning = Leaning(case, member)
        parts.append([_greatest_lean(leaning, -1 if (entry.outward_m or 0) < 0 else 1, factor)])
        parts[-1] += [] if entry.outward_m is None else [_given_lean(leaning, entry.outward_m, study)]
    flat = [finding for part in parts for finding in part]
    return Finding(
        "Leaning supports",
        " ".join(finding.summary for finding in flat),
        {"leans": [{key: value for finding in part for key, value in finding.data.items()} for part in parts]},
        plots=tuple(plot for finding in flat for plot in finding.plots),
        marks=tuple(mark for finding in flat for mark in finding.marks),
        properties=tuple(each for finding in flat for each in finding.properties),
        warnings=tuple(warning for finding in flat for warning in finding.warnings),
    )


def _greatest_lean(leaning: Leaning, sign: int, factor: float) -> Finding:
    member, direction, way = leaning.member, sign * leaning.outward, "outward" if sign > 0 else "inward"
    greatest = leaning.greatest(direction)
    data: dict[str, Json] = {
        "member": member.id,
        "toward": "right" if direction > 0 else "left",
        "greatest_outward_m": None if greatest is None else sign * greatest,
    }
    if greatest is None:
        return Finding("", f"No lean of {member.id} {way} that was tried brings the section down.", data)
    shifts = np.linspace(0, greatest, LEAN_STEPS + 1)[1:]
    points = np.array([(0.0, factor), *((shift, leaning.worst(direction * shift)[1]) for shift in shifts)])
    caption = f"The geometric factor as {member.id} leans {way}"
    tilt = np.degrees(np.arcsin(greatest / member.height))
    return Finding(
        "",
        f"The section falls when the top of {member.id} leans {greatest:.3f} m further {way} ({tilt:.2f}°).",
        data,
        plots=(Plot(caption, "Lean at the top (m)", "Geometric factor", (Curve(member.id, points),)),),
        properties=(Property("GreatestLean", greatest, Measure.LENGTH, member.id),),
    )


def _given_lean(leaning: Leaning, outward: float, study: Study) -> Finding:
    member, lean = leaning.member, f"{abs(outward):g} m {'outward' if outward >= 0 else 'inward'}"
    moved, _ = leaning.worst(leaning.outward * outward)
    result = solved_again(moved, study) if moved else None
    verdict, assessment = (result.verdict, result.assessment) if result else (Verdict.UNSTABLE, None)
    data: dict[str, Json] = {
        "outward_m": outward,
        "verdict": verdict,
        "geometric_factor": assessment.factor if assessment else None,
        "seismic_coefficient": assessment.seismic_coefficient if assessment else None,
    }
    factor = f", with a geometric factor of {assessment.factor:.2f}" if assessment else ""
    summary = f"With {member.id} leaning {lean} the section is {verdict.replace('_', ' ')}{factor}."
    plots = []
    if moved and (pair := telling_pair(leaning.case)):
        before, after = trace_domain(leaning.case.problem, pair), trace_domain(moved.problem, pair)
        data["domain"] = domain_entry(pair, after)
        curves = domain_curve("As modelled", before), domain_curve(f"Leaning {lean}", after)
        plots.append(domain_plot(f"The equilibrium domain as {member.id} leans", pair, curves))
    face = _face(moved, member, leaning.outward) if moved else np.empty((0, 2))
    return Finding(
        "",
        summary,
        data,
        plots=tuple(plots),
        marks=(Mark(MarkKind.PROFILE, face, f"{member.id} leaning {lean}, to scale"),) if len(face) > 1 else (),
        warnings=(summary,) if verdict is Verdict.UNSTABLE else (),
    )


def _face(case: Case, member: Member, side: int) -> Floats:
    """The ends of a member's joints on one side, from the foot up."""
    ends = case.assembly.joint_ends[list(member.joints)]
    ends = ends[np.ptp(ends[..., 0], axis=1) > np.ptp(ends[..., 1], axis=1)]
    points = ends[np.arange(len(ends)), (side * ends[..., 0]).argmax(axis=1)]
    return np.asarray(points[np.argsort(points[:, 1])])
