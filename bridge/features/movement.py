"""Arches on moving supports: the hinges that open, the thrust that results, and the movement that is left."""

from dataclasses import dataclass

import numpy as np
import shapely

from bridge.damage.evidence import MM
from bridge.study.file import Study
from bridge.study.movement import MovementEntry
from sections.case import Case
from sections.errors import InputError, SolverError
from sections.findings import Curve, Finding, Json, Mark, MarkKind, Measure, Plot, Property, Table
from sections.geometry import Floats, length
from sections.members.assembly import JointKind
from sections.movement.displaced import NoRest, Rest
from sections.movement.following import Course, follow
from sections.results import SectionResult

TITLE = "Moving supports"
KEY = "support_movement"
REACH = 0.1  # of the section's height: how far beside a support a point may lie
MOST_FOLLOWED = 1200  # contacts: a finer section is solved at the given movement only
OPEN = 1e-3  # of the widest gap: a narrower one is rounding
LITTLE_LEFT = 2.0  # times the given movement


@dataclass(frozen=True, eq=False)
class _Hinge:
    contact: int
    point: Floats
    crack: Floats
    opening: float


def answered(results: list[SectionResult], study: Study) -> list[SectionResult]:
    movements = [np.zeros((len(result.case.assembly.joints) if result.case else 0, 2)) for result in results]
    for number, entry in enumerate(study.movement, 1):
        used = False
        for result, moves in zip(results, movements, strict=True):
            u, offset, z = result.bay.section.plane.to_frame(np.array(entry.at))
            if result.bay.strip[0] - 1e-6 <= offset <= result.bay.strip[1] + 1e-6:
                joint = _support_at(result.case, u, z) if result.case else None
                if result.case and joint is not None:
                    moves[joint] += _vector(number, entry, result.case, joint)
                used = used or joint is not None or result.case is None
        if not used:
            raise InputError(
                f"[[movement]] {number} at {entry.at} is not at or above a support in any section. Move it to the "
                "foot of a pier or the springing of an arch."
            )
    results = [
        result.with_findings(_finding(result, result.case, moves)) if result.case and moves.any() else result
        for result, moves in zip(results, movements, strict=True)
    ]
    if study.trough and results:
        unused = "[[trough]] is for `intrados damage`, and moves no support here. Give [[movement]] for that."
        results[0] = results[0].with_findings(Finding(TITLE, "", warnings=(unused,)))
    return results


def _support_at(case: Case, u: float, z: float) -> int | None:
    ends, reach = case.assembly.joint_ends, REACH * case.section.height
    under = (ends[..., 0].min(axis=1) - reach <= u) & (u <= ends[..., 0].max(axis=1) + reach)
    near = np.flatnonzero(under & [joint.is_support for joint in case.assembly.joints])
    distances = shapely.distance(shapely.linestrings(ends[near]), shapely.Point(u, z))
    return int(near[np.argmin(distances)]) if len(near) else None


def _vector(number: int, entry: MovementEntry, case: Case, joint: int) -> Floats:
    places = [each.middle[0] for each in case.assembly.joints if each.is_support]
    aside = case.assembly.joints[joint].middle[0] - (min(places) + max(places)) / 2
    if entry.spread_mm and len(places) > 1 and abs(aside) < 0.01 * np.ptp(places):
        raise InputError(
            f"[[movement]] {number} spreads the middle support, for which neither way is outward. Spread the "
            "supports on one side of it instead."
        )
    return np.array([np.copysign(1, aside) * entry.spread_mm / MM, -entry.settlement_mm / MM])


def _finding(result: SectionResult, case: Case, movements: Floats) -> Finding:
    if result.assessment is None or result.assessment.factor < 1:
        return _declined("the section is not shown to stand even on fixed supports")
    if result.bay.dome:
        return _declined("a dome is taken as lunes that are all alike, which a moving support would undo")
    course = follow(case, movements, beyond=len(case.assembly.contacts) <= MOST_FOLLOWED)
    if course.given is None and course.end is NoRest.RESTRAINED:
        return _declined("the masonry or a tie would have to crush or stretch, which rigid blocks cannot")
    if course.given is None and course.end is not NoRest.FALLS:
        return _declined("the search for the displaced shape did not converge, which says nothing about the building")
    try:
        return _answer(case, movements, course)
    except SolverError as error:
        return _declined(f"the solver failed ({error}), which says nothing about the building")


def _declined(reason: str) -> Finding:
    summary = f"The movement of the supports is not followed: {reason}."
    return Finding(TITLE, summary, {KEY: None}, warnings=(summary,))


def _answer(case: Case, movements: Floats, course: Course) -> Finding:
    plane, rest = case.section.plane, course.given
    # Equal and opposite spreads add up, as the widening of a span does.
    at_supports = movements[[joint.is_support for joint in case.assembly.joints]]
    given = (float(length(np.ptp(at_supports, axis=0))) or float(length(movements).max())) * MM
    collapse = course.reached * given if course.end is NoRest.FALLS else None
    hinges, slides = _opened(rest) if rest else ([], [])
    arches = [member for member in case.members if member.thrust_joint is not None]
    thrusts = {
        each.id: rest.thrust_range(each.thrust_joint) for each in arches if rest and each.thrust_joint is not None
    }
    decided = {name: low for name, (low, high) in thrusts.items() if high - low < 0.005 * abs(low)}
    data: dict[str, Json] = {
        "movement_mm": given,
        "stands": rest is not None,
        "collapse_mm": collapse,
        "remaining_mm": None if collapse is None else max(collapse - given, 0),
        "followed_to_mm": course.reached * given,
        "hinges": [
            {
                "at": plane.to_survey(hinge.point).round(4).tolist(),
                "opens_at": plane.to_survey(hinge.crack).round(4).tolist(),
                "opening_mm": hinge.opening * MM,
            }
            for hinge in hinges
        ],
        "sliding_at": plane.to_survey(case.assembly.contact_ends[slides].mean(axis=1)).round(4).tolist(),
    }
    summary, warnings = _words(course, given, hinges, decided)
    tables = []
    if hinges:
        rows = tuple((*hinge.point.round(2).tolist(), round(hinge.opening * MM, 1)) for hinge in hinges)
        tables.append(Table("The joints that open", ("Hinge at u (m)", "z (m)", "Opening (mm)"), rows))
    if thrusts:
        ranges = tuple(
            (name, *(each if np.isfinite(each) else None for each in ends)) for name, ends in thrusts.items()
        )
        tables.append(Table("The thrust after the movement", ("Member", "Least (kN)", "Greatest (kN)"), ranges))
    if collapse is not None and len(arches) > 1:
        summary += " With several arches, the movement at collapse is good to about 15 % only."
    marks = [Mark(MarkKind.CRACK, np.array([each.point, each.crack]), f"{each.opening * MM:.1f} mm") for each in hinges]
    properties = [Property("SupportMovement", given / MM, Measure.LENGTH)]
    properties += [Property("ThrustAfterMovement", value, Measure.FORCE, name) for name, value in decided.items()]
    if collapse is not None:
        properties.append(Property("MovementAtCollapse", collapse / MM, Measure.LENGTH))
    member_data: dict[str, dict[str, Json]] = {
        name: {"thrust_moved_min_kN": low, "thrust_moved_max_kN": high} for name, (low, high) in thrusts.items()
    }
    plots = _plots(case, course, given, [each.id for each in arches if each.id in decided or rest is None])
    return Finding(
        TITLE, summary, {KEY: data}, member_data, tuple(tables), plots, tuple(marks), tuple(properties), warnings
    )


def _opened(rest: Rest) -> tuple[list[_Hinge], list[int]]:
    """The joints that have turned open, drawn where they were built, and the contacts that slide under load."""
    if rest.state is None:
        return [], []
    assembly, (openings, slips) = rest.pose.case.assembly, rest.pose.gaps
    least = OPEN * max(np.abs(openings).max(), np.abs(slips).max())
    hinges = []
    for joint in np.unique(assembly.links[np.ptp(openings, axis=1) > least, 0]):
        contacts = np.flatnonzero(assembly.links[:, 0] == joint)
        gaps, ends = openings[contacts].ravel(), assembly.contact_ends[contacts].reshape(-1, 2)
        widest = int(np.argmax(gaps))
        closed = np.flatnonzero(gaps <= max(gaps.min(), 0) + least)
        pivot = closed[np.argmin(length(ends[closed] - ends[widest]))]
        if gaps[widest] > least:
            hinges.append(_Hinge(int(contacts[widest // 2]), ends[pivot], ends[widest], float(gaps[widest])))
    normal = rest.state.contact_forces[:, 0]
    rough = np.array([joint.kind is not JointKind.MIRROR for joint in assembly.joints])[assembly.links[:, 0]]
    slides = np.flatnonzero((np.abs(slips) > 10 * least) & (normal > 1e-4 * normal.max()) & rough)
    return sorted(hinges, key=lambda hinge: float(hinge.point[0])), slides.tolist()


def _words(
    course: Course, given: float, hinges: list[_Hinge], thrusts: dict[str, float]
) -> tuple[str, tuple[str, ...]]:
    reached, warnings = course.reached * given, []
    if course.given is None:
        summary = f"It falls when the supports have moved {reached:.0f} mm, short of the {given:.4g} mm in the study."
        return summary, (f"{summary} The verdict is for fixed supports, and does not allow for this.",)
    summary = f"A movement of {given:.4g} mm "
    if hinges:
        widest = max(hinge.opening for hinge in hinges) * MM
        summary += f"opens {len(hinges)} joint{'s' * (len(hinges) > 1)}, by up to {widest:.1f} mm."
    else:
        summary += "opens no hinge." if course.given.state else "carries the section along as one piece."
    if thrusts:
        summary += f" The thrust becomes {', '.join(f'{value:.4g} kN in {name}' for name, value in thrusts.items())}."
    if course.end is NoRest.FALLS:
        left = f"It falls at {reached:.0f} mm, so {reached - given:.0f} mm is left."
        summary += f" {left} That is for rigid stones with sharp edges; real arches fall sooner."
        warnings += [f"The supports have moved {given:.4g} mm. {left}"] * (course.reached < LITTLE_LEFT)
    elif course.reached == 1 and course.end is None:
        summary += " It is not followed further, so the movement that is left is not known."
    else:
        summary += f" It still stands at {reached:.0f} mm, and was not followed further."
    if _opened(course.steps[-1][1])[1] or _opened(course.given)[1]:
        warnings.append("Joints slide as the supports move. Sliding is taken to lift a joint, so this is only a guide.")
    return summary, tuple(warnings)


def _plots(case: Case, course: Course, given: float, names: list[str]) -> tuple[Plot, ...]:
    moving = [(multiple * given, rest.state) for multiple, rest in course.steps if rest.state]
    if len(moving) < 2:
        return ()
    curves = []
    for member in case.members:
        if member.id in names:
            contacts = case.assembly.links[:, 0] == member.thrust_joint
            points = [(amount, abs(state.vectors[contacts, 0].sum())) for amount, state in moving]
            curves.append(Curve(member.id, np.array(points)))
    return (Plot("The thrust as the supports move", "Movement (mm)", "Thrust (kN)", tuple(curves)),) if curves else ()
