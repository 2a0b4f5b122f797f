"""A round dome or half dome as a vault: the sum of its lunes."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from sections.blocks.identify import MemberKind
from sections.cases.case import Case
from sections.cases.results import SectionResult
from sections.errors import SolverError
from sections.maths.geometry import Floats, as_point
from sections.stability.actions import Action, Force
from sections.stability.solver import NoOptimum
from sections.vaults.results import Flow, TieForce, Vault
from sections.vaults.ties import Rod
from sections.vaults.tolerances import SECTORS

RING = "ring "  # before its name, as an action


def with_rings(case: Case, rods: Sequence[Rod]) -> Case:
    """A ring's tension T pulls each radian of the dome inward by T."""
    dome, outline = case.bay.dome, case.section.outline
    if not dome or not any(span.axis == dome.axis and span.is_whole for span in case.bay.structure.spans):
        return case
    for rod in rods:
        *centre, level = rod.points[0].tolist()
        around = outline & shapely.LineString([(0, level), (outline.bounds[2], level)])
        if rod.is_ring and math.dist(centre, dome.axis) < dome.radius / 2 and not around.is_empty:
            points = np.array([[side * around.bounds[2], level] for side in (-1, 1)])
            blocks = case.assembly.nearest_blocks(points).tolist()
            pulls = [(side * dome.angle / 2, 0.0) for side in (1, -1)]
            forces = tuple(Force(*each) for each in zip(blocks, map(as_point, points), pulls, strict=True))
            note = f"The ring “{rod.name}” is taken to be tight, and to give any force up to {rod.capacity:.1f} kN."
            case = case.loaded((Action(RING + rod.name, forces, 0.0, rod.capacity),), (note,))
    return case


def _ring_forces(cases: Sequence[Case]) -> tuple[TieForce, ...]:
    """The most that any lune asks of each, were it strong enough."""
    found: dict[tuple[str, float], list[float | None]] = {}
    for case in cases:
        for ring in (action for action in case.actions if action.name.startswith(RING)):
            force = case.problem.multiplier(ring.name)
            state = case.problem.with_range({ring.name: (0.0, np.inf)}).least(force)
            least = None if isinstance(state, NoOptimum) else max(float(force @ state.unknowns), 0.0)
            found.setdefault((ring.name.removeprefix(RING), ring.high), []).append(least)
    return tuple(
        TieForce(name, None if None in each else max(filter(None, each), default=0.0), capacity)
        for (name, capacity), each in found.items()
    )


def from_its_lunes(vault: Vault, results: Sequence[SectionResult]) -> Vault | None:
    """None if no section solves it."""
    assert vault.dome is not None
    own = [each for each in results if each.bay.dome and each.bay.dome.axis == vault.dome.axis]
    solved = [(each, each.assessment) for each in own if each.assessment]
    if not solved:
        return None
    vault = replace(vault, factor=min(each.factor for _, each in solved), sections=tuple(each.id for each in own))
    with suppress(SolverError):  # the ring is then said not to be counted
        vault = replace(vault, ties=_ring_forces([each.case for each, _ in solved if each.case]))
    # Lunes between the frames stand for bearings that the frames carry too.
    whole = [each for each, _ in solved if not each.bay.stands_for and not each.bay.restraints] or [solved[0][0]]
    found = [state for each in whole if (state := _all_round(each))]
    if len(found) < len(whole):
        return vault
    reactions, struts, forces, hinges = (
        np.concatenate(each) for each in zip(*(state[1:] for state in found), strict=True)
    )
    flow, stands = Flow(struts, forces, hinges), all(each.assessment and each.assessment.passive for each in whole)
    return replace(vault, weight=sum(state[0] for state in found), reactions=reactions, flow=flow, stands_alone=stands)


def _all_round(result: SectionResult) -> tuple[float, Floats, Floats, Floats, Floats] | None:
    """The dome's weight, and its reactions, struts, their forces and hinges on several bearings."""
    assessment, dome, case = result.assessment, result.bay.dome, result.case
    member = next((each for each in result.members if each.kind is MemberKind.DOME), None)
    state = assessment and (assessment.passive or assessment.state)
    if not (state and dome and case and member and member.thrust_joint is not None):
        return None
    joints = [joint for joint in member.joints if case.assembly.joints[joint].middle[0] > 0 and state.loaded[joint]]
    path = state.points[joints]
    order = np.lexsort((-path[:, 1], np.arctan2(path[:, 0], path[:, 1] - path[:, 1].min()).round(3)))
    counts = [max(round((last - first) / (2 * np.pi) * SECTORS), 1) for first, last in dome.carried]
    turns = np.concatenate(
        [a + (np.arange(n) + 0.5) * (b - a) / n for (a, b), n in zip(dome.carried, counts, strict=True)]
    )
    rays = np.column_stack([np.cos(turns), np.sin(turns)])

    def turned(points: Floats, origin: tuple[float, float]) -> Floats:
        """(bearings, n, 3)."""
        levels = np.broadcast_to(points[:, 1:], (len(rays), len(points), 1))
        return np.concatenate([origin + rays[:, None] * points[:, :1], levels], axis=-1)

    feet = [member.thrust_joint, member.opposite_joint or member.thrust_joint]
    thrust = np.mean([case.problem.thrust(joint) @ state.unknowns for joint in feet])
    force = np.array([[-2 * thrust, member.weight]]) / len(rays)
    reactions = np.concatenate([turned(path[order[-1:]], dome.axis), turned(force, (0.0, 0.0))], axis=1)
    meridians, sizes = (
        turned(path[order], dome.axis),
        np.hypot(*state.joint_forces[joints, :2][order].T) * 2 / len(rays),
    )
    struts = np.stack([meridians[:, :-1], meridians[:, 1:]], axis=2).reshape(-1, 2, 3)
    hinges = np.array([each.point for each in state.hinges if each.joint in joints]).reshape(-1, 2)
    return member.weight, reactions, struts, np.tile(sizes[1:], len(rays)), turned(hinges, dome.axis).reshape(-1, 3)
