"""The forces that the sections found, spread over the building: the thrust of arches and vaults, and earth pressure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from sections.blocks.identify import Member, MemberKind
from sections.cases.results import SectionResult
from sections.earth.loading import GroundCase
from sections.maths.geometry import Bools, Floats, Ints, dot, unit
from sections.mechanisms.loads import Cause, Loads, Source
from sections.recognition.bays import Bay
from sections.recognition.decisions import PlaneChoice
from sections.recognition.structure import Structure
from sections.recognition.tolerances import SAME_FACE, SAME_VAULT
from sections.stability.state import State
from sections.vaults.results import Vault
from sections.verdicts import Verdict


@dataclass(frozen=True, eq=False)
class Thrust:
    """What one half of an arch gets from the other at the crown. With its own weight, that is its load on the wall."""

    seats: Floats  # (n, 3): in that half, from where the takedown leads each share to its support
    crowns: Floats  # (n, 3): where each share acts
    forces: Floats  # (n, 3)
    is_borne: bool


def thrusts_of(
    structure: Structure, results: Sequence[SectionResult], vaults: Sequence[Vault]
) -> tuple[list[Thrust], Bools]:
    """Also gives the ledges that have one. No ledge has two, though the strips of sections may overlap."""
    taken, found = np.zeros(len(structure.ledges), bool), list[Thrust]()
    points = np.column_stack([structure.ledges.middles, structure.ledges.levels - structure.grain.blur])
    for result in sorted(results, key=lambda result: result.bay.choice.plane is not PlaneChoice.FRAME):
        state = result.assessment and (result.assessment.passive or result.assessment.state)
        if state and not result.bay.shells:  # the frames beside a ring that is cut alone have its thrust
            near = np.flatnonzero(result.bay.answers_for(points, structure.grain.cell / 2))
            projected = result.bay.projected(points[near])
            for member in result.members:
                if member.thrust_joint is not None and member.span:
                    found += _of_member(result, member, state, points, near, projected, taken)
    for vault in vaults:
        if vault.structure is structure and vault.thrust and not taken[vault.ledges].any():
            found += _of_vault(vault, points, taken)
    return found, taken


def _of_vault(vault: Vault, points: Floats, taken: Bools) -> Iterator[Thrust]:
    """Each reaction, from the part of the shell nearest to it, and at the level that balances that part's weight."""
    ledges, own = vault.structure.ledges, vault.ledges
    nearest, taken[own] = KDTree(vault.reactions[:, 0, :2]).query(ledges.middles[own])[1], True
    for index, (at, force) in enumerate(vault.reactions):
        if len(near := own[nearest == index]):
            areas, size = (ledges.lengths * ledges.projections)[near], float(np.hypot(*force[:2]))
            arm = dot(np.average(ledges.middles[near], axis=0, weights=areas) - at[:2], unit(force[:2]))
            level = np.clip(at[2] + force[2] * arm / max(size, 1e-9), at[2], vault.crown)
            crowns = np.column_stack([ledges.middles[near], np.full(len(near), level)])
            forces = np.outer(areas / areas.sum(), [*-force[:2], 0.0])
            seats = _within(points, ledges.normals, near, vault.structure.grain.cell)
            yield Thrust(seats, crowns, forces, vault.verdict is not Verdict.UNSTABLE)


def _of_member(
    result: SectionResult, member: Member, state: State, points: Floats, near: Ints, projected: Floats, taken: Bools
) -> Iterator[Thrust]:
    """`points` are all the ledges, and `near` those that the section answers for, which are `projected` into it."""
    assert member.span is not None and member.thrust_joint is not None
    bay, ledges, cell = result.bay, result.bay.structure.ledges, result.bay.structure.grain.cell
    soffit, apex = (member.soffit.line, member.soffit.apex[0]) if member.soffit else (member.shape, 0.0)
    reach = max(SAME_VAULT * member.span, cell)
    left, bottom, right, top = soffit.bounds
    near = near[np.all((projected >= (left - reach, bottom - reach)) & (projected <= (right + reach, top + reach)), 1)]
    near = near[shapely.dwithin(soffit, shapely.points(bay.projected(points[near])), reach)]
    along = bay.sweep.headings(points[near])
    joint = member.thrust_joint
    crown, force = _in_dome(result, member, joint, state) if member.kind is MemberKind.DOME else _at_crown(joint, state)
    places, facing = bay.projected(points[near])[:, 0], dot(ledges.normals[near], along)
    for side in bay.sweep.halves:
        half = (facing * side < -SAME_FACE) & ((places - apex) * side > 0)
        own, areas = near[half], ledges.lengths[near[half]] * ledges.projections[near[half]]
        if not (in_strip := areas[bay.carries(points[own])].sum()):
            continue
        new = ~taken[own]
        taken[own], own, ways = True, own[new], along[half][new]
        shares = areas[new, None] / in_strip
        crowns = np.column_stack([points[own, :2] + (crown[0] - places[half][new, None]) * ways, 0 * own + crown[1]])
        forces = side * shares * np.column_stack([force[0] * ways, 0 * own + force[1]])
        is_borne = result.verdict is not Verdict.UNSTABLE
        yield Thrust(_within(points, ledges.normals, own, cell), crowns, forces, is_borne)
        if member.kind is MemberKind.FLYING_BUTTRESS:  # its head leans on a wall, and has no other half
            yield Thrust(crowns - side * 2 * cell * np.pad(ways, ((0, 0), (0, 1))), crowns, -forces, is_borne)


def _within(points: Floats, normals: Floats, own: Ints, cell: float) -> Floats:
    return np.asarray(points[own] - np.pad(normals[own], ((0, 0), (0, 1))) * cell / 4)


def _at_crown(joint: int, state: State) -> tuple[Floats, Floats]:
    """The point, and the force on the half toward +u."""
    return state.points[joint], state.vectors[joint] * np.sign(state.vectors[joint, 0])


def _in_dome(result: SectionResult, member: Member, foot: int, state: State) -> tuple[Floats, Floats]:
    """The hoops push all the way down a lune. This is their resultant, for both halves of the section."""
    assert result.case is not None
    masses, blocks = result.case.takeoff.masses, np.array(member.blocks)
    blocks = blocks[masses.centres[blocks, 0] > 0]
    thrust = abs(float(state.vectors[foot, 0]))
    moment = float(masses.weights[blocks] @ (abs(state.points[foot, 0]) - masses.centres[blocks, 0]))
    level = min(state.points[foot, 1] + moment / max(thrust, 1e-9), member.shape.bounds[3])
    return np.array([0.0, level]), np.array([2 * thrust, 0.0])


def earth_pressures(results: Sequence[SectionResult]) -> Iterator[Loads]:
    """As they are at rest. Each acts along all the wall that its section stands for."""
    loaded: list[Bay] = []
    for result in results:
        if isinstance(case := result.case, GroundCase) and case.pushes:
            bay, plane = result.bay, result.bay.section.plane
            offsets, widths = _offsets(bay)
            for load, forces in case.pushes.items():
                placed = forces.facing(load.side)
                points = np.concatenate([plane.to_survey(placed.points, offset) for offset in offsets.tolist()])
                level, upward = (widths[:, None, None] * placed.vectors).reshape(-1, 2).T
                fresh = np.ones(len(points), bool)
                for other in loaded:
                    if abs(np.dot(other.section.plane.direction, plane.direction)) > SAME_FACE:
                        fresh &= ~(other.answers_for(points, 0.0) & other.in_line(points, bay.structure.grain.cell))
                source = Source(Cause.SOIL, load.name, result.verdict is not Verdict.UNSTABLE)
                yield Loads(source, points, -upward, np.outer(level, plane.direction))[fresh]
            loaded.append(bay)


def _offsets(bay: Bay) -> tuple[Floats, Floats]:
    """Points across all that a section answers for, and the width that each stands for."""
    near, far = bay.slicer.low[1] - bay.offset, bay.slicer.high[1] - bay.offset
    limits = np.unique(np.clip([bay.strip, *bay.stands_for], near, far))
    limits = np.union1d(limits, np.arange(limits[0], limits[-1], 2 * bay.structure.grain.cell))
    middles = (limits[:-1] + limits[1:]) / 2
    inside = np.any([(middles > low) & (middles < high) for low, high in (bay.strip, *bay.stands_for)], axis=0)
    return middles[inside], np.diff(limits)[inside]
