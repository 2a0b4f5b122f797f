"""Answers about loads, ties and props."""

import numpy as np

from bridge.features.questions.fitting import fittings_of
from bridge.features.questions.places import shown, surveyed
from bridge.study.conservation import MovingLoadEntry
from sections.case import Case
from sections.conservation.bars import Bar, least_force
from sections.conservation.collapse import Collapse, each_alone, raised, traverse
from sections.conservation.criteria import stands
from sections.conservation.loads import LIVE, Forces, arrows
from sections.conservation.site import NOWHERE, Site
from sections.findings import Curve, Finding, Json, Mark, MarkKind, Measure, Plot, Property, Table
from sections.geometry import RIGHT, UP, Floats, as_point
from sections.members.identify import Member
from sections.stability.actions import Force

SLIDES = " A joint slides, so the answer depends on the weight above it, and on how near to the load it was assumed."


def bounded(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def live_collapse(case: Case) -> Collapse | None:
    return raised(case.problem, LIVE) if any(action.name == LIVE for action in case.actions) else None


def loads_finding(case: Case) -> Finding | None:
    loads = fittings_of(case).loads
    if not loads:
        return None
    along = np.array(case.section.plane.direction)
    collapse, warnings = live_collapse(case), []
    factor = collapse.multiplier if collapse else None
    count = "one load" if len(loads) == 1 else f"{len(loads)} loads"
    summary = f"The section carries {count} from the study."
    if factor == np.inf:
        summary += " No multiple of the live loads brings it down, unless the masonry crushes."
    elif factor == 0:
        summary += " It stands under no share of the live loads, however small."
    elif collapse:
        summary += f" It collapses under {factor:.3g} times the live loads." + SLIDES * collapse.slides
    if factor is not None and factor > 0 and not stands(case.problem.with_range({LIVE: (0.0, 0.0)})):
        warnings.append("The section cannot stand without its live loads: they hold it up.")
    rows = tuple((load.name, "live" if load.live else "dead", *load.forces.total.tolist()) for load in loads)
    data: dict[str, Json] = {
        "live_load_factor": None if factor is None else bounded(factor),
        "loads": [
            {"name": load.name, "live": load.live, "force_kN": [*(load.forces.total[0] * along), load.forces.total[1]]}
            for load in loads
        ],
    }
    return Finding(
        "Loads",
        summary,
        data,
        tables=(Table("The loads on this section", ("Load", "Kind", "To the right (kN)", "Upward (kN)"), rows),),
        marks=tuple(mark for load in loads for mark in load.marks),
        properties=() if factor in (None, np.inf) else (Property("LiveLoadFactor", factor or 0.0),),
        warnings=tuple(warnings),
    )


def bar_entries(case: Case, kind: MarkKind, required: Floats) -> list[dict[str, Json]]:
    """The ties or the props of a section, as the result file lists them."""
    at_required = case.problem.at_factor(required)
    return [
        {
            "name": name,
            "start": surveyed(case.bay, bar.ends[0]),
            "end": surveyed(case.bay, bar.ends[1]),
            "capacity_kN": bar.capacity,
            "force_min_kN": least_force(case.problem, bar),
            "force_required_kN": least_force(at_required, bar),
            "ifc_elements": [bar.part.element_id] if bar.part and bar.part.element_id else [],
        }
        for name, bar in fittings_of(case).bars
        if bar.kind is kind
    ]


def bars_finding(case: Case, kind: MarkKind, required: Floats) -> Finding | None:
    bars: list[Bar] = [bar for _, bar in fittings_of(case).bars if bar.kind is kind]
    entries = bar_entries(case, kind, required) if bars else []
    if not entries:
        return None
    rows = tuple(
        (str(entry["name"]), bar.capacity, *(_number(entry[key]) for key in ("force_min_kN", "force_required_kN")))
        for bar, entry in zip(bars, entries, strict=True)
    )
    forces = [force for entry in entries if (force := _number(entry["force_min_kN"])) is not None]
    warnings = tuple(
        f"The {kind} “{entry['name']}” is too weak: it needs {force:.3g} kN and can carry {bar.capacity:g} kN."
        for bar, entry in zip(bars, entries, strict=True)
        if (force := _number(entry["force_min_kN"]) or 0) > bar.capacity * (1 + 1e-6) + 1e-9
    )
    if not forces:
        summary = f"No force in any one {kind} makes the section stand."
    elif max(forces) > 1e-6 * case.takeoff.weight:
        which = f"The {kind}" if len(bars) == 1 else f"The hardest worked {kind}"
        summary = f"{which} must carry at least {max(forces):.3g} kN for the section to stand."
    else:
        summary = "The section stands without " + (f"the {kind}." if len(bars) == 1 else f"any one {kind}.")
    columns = (kind.capitalize(), "Capacity (kN)", "Least force to stand (kN)", "For the required factor (kN)")
    return Finding(
        f"{kind.capitalize()}s",
        summary,
        {f"{kind}s": entries},
        tables=(Table(f"What each {kind} must carry, while the others give what they can", columns, rows),),
        marks=tuple(Mark(kind, bar.ends, str(entry["name"])) for bar, entry in zip(bars, entries, strict=True)),
        properties=(Property(f"{kind.capitalize()}ForceMin", max(forces), Measure.FORCE),) if forces else (),
        warnings=warnings,
    )


def _number(value: Json) -> float | None:
    return value if isinstance(value, float) else None


def moving_loads_finding(case: Case, asked: list[tuple[str, MovingLoadEntry, Member]]) -> Finding:
    site = Site(case)
    entries: list[Json] = []
    sentences, curves, warnings = [], [], []
    marks: list[Mark] = []
    least: dict[str, float] = {}
    for name, entry, member in asked:
        assert member.soffit is not None
        path = traverse(site, member)
        worst, load = path.points[path.worst], float(path.loads[path.worst])
        distances = path.points[:, 0] - member.soffit.path[0, 0]
        entries.append({
            "name": name,
            "member": member.id,
            "collapse_load_kN": bounded(load),
            "load_factor": bounded(load / entry.weight_kN),
            "worst_at": surveyed(case.bay, worst) if np.isfinite(load) else None,
            "positions": [
                {"at": surveyed(case.bay, point), "collapse_load_kN": bounded(each)}
                for point, each in zip(path.points, path.loads, strict=True)
            ],
        })  # fmt: skip
        if not np.isfinite(load):
            sentences.append(f"No weight on {member.id} brings the section down, unless the masonry crushes.")
            continue
        least[member.id] = load
        sentences.append(
            f"On {member.id}, {name} is worst {distances[path.worst]:.2f} m from the left springing, where the section "
            f"collapses under {load:.3g} kN: {load / entry.weight_kN:.3g} times the {entry.weight_kN:g} kN given."
        )
        warnings += sentences[-1:] if load < entry.weight_kN else []
        curves.append(Curve(member.id, np.column_stack([distances, path.loads])[path.loads <= 6 * load]))
        marks += arrows(case, Forces(np.array([NOWHERE]), worst[None], -UP[None]), f"{name}, at its worst")
    plot = Plot(
        "The weight that brings the section down", "From the left springing (m)", "Collapse load (kN)", tuple(curves)
    )
    return Finding(
        "Moving loads",
        " ".join(sentences),
        {"moving_loads": entries},
        plots=(plot,) if curves else (),
        marks=tuple(marks),
        properties=tuple(Property("MovingLoadCapacity", load, Measure.FORCE, member) for member, load in least.items()),
        warnings=tuple(warnings),
    )


def pushes_finding(case: Case, asked: list[tuple[str, Forces]]) -> Finding:
    forces = [
        Force(int(seat.blocks[0]), as_point(seat.points[0]), (side, 0.0)) for _, seat in asked for side in (-1.0, 1.0)
    ]
    collapses = each_alone(case, forces)
    limits = np.reshape([each.multiplier for each in collapses], (-1, 2))
    rows = tuple((name, bounded(left), bounded(right)) for (name, _), (left, right) in zip(asked, limits, strict=True))
    entries = [
        {"name": name, "at": surveyed(case.bay, seat.points[0]), "force_left_kN": left, "force_right_kN": right}
        for (_, seat), (name, left, right) in zip(asked, rows, strict=True)
    ]
    sentences = [
        f"At {shown(surveyed(case.bay, seat.points[0]))} the section takes an extra "
        + " or ".join(
            f"{f'{limit:.3g} kN' if np.isfinite(limit) else 'force of any size'} to the {side}"
            for limit, side in zip(both, ("left", "right"), strict=True)
        )
        + "."
        for (_, seat), both in zip(asked, limits, strict=True)
    ]
    weaker = [
        Forces(seat.blocks, seat.points, RIGHT[None] * (2 * both.argmin() - 1))
        for (_, seat), both in zip(asked, limits, strict=True)
    ]
    return Finding(
        "Extra horizontal force",
        " ".join(sentences) + SLIDES * any(each.slides for each in collapses),
        {"pushes": entries},
        tables=(
            Table("The greatest level force at each point", ("Point", "To the left (kN)", "To the right (kN)"), rows),
        ),
        marks=tuple(mark for (name, _), push in zip(asked, weaker, strict=True) for mark in arrows(case, push, name)),
        properties=(Property("ExtraHorizontalForce", float(limits.min()), Measure.FORCE),)
        if np.isfinite(limits.min())
        else (),
    )
