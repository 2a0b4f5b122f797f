"""What weighs on a section or a building, and what the ground gives back. The two sides are summed apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from sections.cases.case import Case
from sections.maths.geometry import Floats
from sections.maths.graphs import groups
from sections.model import Role
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure
from sections.recognition.takedown import Passage
from sections.stability.state import State


@dataclass(frozen=True, eq=False)
class Reaction:
    at: Floats  # (3,)
    vertical: float  # kN
    horizontal: float | None = None  # along a section
    member: str | None = None  # the id of the one that stands on it


@dataclass(frozen=True, eq=False)
class Balance:
    """In kN."""

    masonry: float
    fill: float
    floors: float  # and roofs
    applied: float  # downward, from a study's loads, soil, water, ties and props
    own_ground: float  # of all that, what loads no support that is listed
    reactions: tuple[Reaction, ...] | None  # None if there is no state of equilibrium

    @property
    def weight(self) -> float:
        return self.masonry + self.fill + self.floors + self.applied

    @property
    def supported(self) -> float | None:
        return None if self.reactions is None else sum(each.vertical for each in self.reactions)

    @property
    def residual(self) -> float | None:
        return None if self.supported is None else self.weight - self.own_ground - self.supported


def section_balance(case: Case, state: State | None, dead_weights: float) -> Balance:
    """The weights are the take-off's and the reactions the solver's. `dead_weights` were added to the blocks since."""
    totals, apart = case.takeoff.totals, case.takeoff.self_supporting
    acting = sum(
        -force.vector[1] * (state.multipliers[action.name] if state else action.low)
        for action in case.actions
        for force in action.forces
    )
    return Balance(
        totals.get(Role.MASONRY, 0.0) + apart,
        totals.get(Role.FILL, 0.0),
        totals.get(Role.LOAD, 0.0),
        dead_weights + acting,
        apart,
        tuple(_reactions(case, state)) if state else None,
    )


def _reactions(case: Case, state: State) -> Iterator[Reaction]:
    supports = [index for index, joint in enumerate(case.assembly.joints) if joint.is_support]
    for index in sorted(supports, key=lambda index: state.points[index, 0]):
        point, (across, up) = state.points[index], state.vectors[index].tolist()
        owners = [member for member in case.members if index in member.joints]
        owner = min(owners, key=lambda member: member.shape.distance(shapely.Point(point)), default=None)
        yield Reaction(case.section.plane.to_survey(point), up, across, owner.id if owner else None)


def building_balance(structures: Sequence[Structure]) -> Balance:
    """The weights are those of the cells and the floors. The reactions are what the takedown brings to the ground."""
    masonry = fill = floors = own_ground = 0.0
    reactions: list[Reaction] = []
    for structure in (each for each in structures if each.has_solids):
        cells, bearings = structure.takedown, structure.bearings
        masonry += float(cells.weights.sum())
        fill += float(bearings.weights[~bearings.of_floors].sum())
        floors += float(bearings.weights[bearings.of_floors].sum())
        own_ground += float(bearings.weights[cells.bearing_cells == NONE].sum())
        reactions += _feet(structure)
    return Balance(
        masonry, fill, floors, 0.0, own_ground, tuple(sorted(reactions, key=lambda e: -round(e.vertical, 3)))
    )


def _feet(structure: Structure) -> Iterator[Reaction]:
    """One for each pier, and for each run of walls that meet, however its footing steps."""
    cells, courses = structure.takedown, structure.stack.courses
    feet = np.flatnonzero((cells.passages == Passage.GROUND) & (cells.loads > 0))
    pairs = KDTree(cells.centres[feet, :2]).query_pairs(1.5 * structure.grain.cell, output_type="ndarray")
    levels, bodies = cells.courses[feet], np.zeros(len(feet), np.int64)
    for index in np.unique(levels).tolist():
        bodies[levels == index] = courses[index].body_at(cells.centres[feet[levels == index], :2])
    patches = np.unique(np.column_stack([levels, bodies]), axis=0, return_inverse=True)[1].ravel()
    steps = pairs[levels[pairs[:, 0]] != levels[pairs[:, 1]]]
    labels = groups(len(feet), *patches[steps].T)[patches]
    points = np.column_stack([cells.centres[feet, :2], [courses[index].low for index in levels]])
    for label in np.unique(labels):
        loads = cells.loads[feet[labels == label]]
        yield Reaction(np.average(points[labels == label], axis=0, weights=loads), float(loads.sum()))
