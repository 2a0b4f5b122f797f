"""The standard questions: how safe, how much thrust, how much shaking."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sections.blocks.identify import Member, MemberKind
from sections.maths.parallel import begin_each
from sections.stability.capacity import Capacity, collapse_load, least_collapse
from sections.stability.equilibrium import Equilibrium, Quantity
from sections.stability.factor import collapse_mechanism, geometric_factor
from sections.stability.solver import NoOptimum
from sections.stability.state import Mechanism, State
from sections.stability.statics import SHAKING

NO_FORCE = 1e-8  # of the weight: less is the solver's rounding


@dataclass(frozen=True, eq=False)
class ThrustRange:
    """A member's horizontal force in kN, with the whole section standing. None where it has no bound."""

    least: float | None
    greatest: float | None


@dataclass(frozen=True, eq=False)
class Assessment:
    factor: float
    state: State | None  # at that factor, and central wherever it is free to be
    mechanism: Mechanism | None  # of collapse if the factor is below 1, or else of what limits the factor
    thrusts: dict[str, ThrustRange] = field(default_factory=dict)  # by the member's id
    passive: State | None = None  # the arches' thrusts together at their least
    active: State | None = None  # and at their greatest
    seismic: tuple[Capacity | None, Capacity | None] = (None, None)  # pulled toward −u, and toward +u

    @property
    def seismic_coefficient(self) -> float | None:
        return min((capacity.value for capacity in self.seismic if capacity), default=None)

    @property
    def states(self) -> dict[str, State]:
        """The states that exist, by the names that results and drawings use."""
        back, on = (capacity.state if capacity else None for capacity in self.seismic)
        states = {"governing": self.state, "least_thrust": self.passive, "greatest_thrust": self.active}
        return {name: state for name, state in (states | {"seismic_left": back, "seismic_right": on}).items() if state}


def assess(problem: Equilibrium, members: Sequence[Member]) -> Assessment:
    # Lunes stand for a dome only while every one is loaded alike.
    directions = () if any(member.kind is MemberKind.DOME for member in members) else (-1, 1)
    shaken = begin_each(lambda direction: seismic_capacity(problem.afresh(), direction), directions)
    factor = geometric_factor(problem)
    state = problem.at_factor(factor.value * (1 - 1e-6)).centred(factor.state) if factor.state else None
    if factor.value < 1:
        return Assessment(factor.value, state, collapse_mechanism(problem) or factor.mechanism)
    thrusts = {member: _thrust(problem, member) for member in members if member.thrust_joint is not None}
    ranges = _ranges(problem, {member.id: thrusts[member] for member in _worth_ranging(problem, list(thrusts))})
    main = [thrust for member, thrust in thrusts.items() if member.kind is not MemberKind.FLYING_BUTTRESS]
    together = np.sum(main or list(thrusts.values()), axis=0)
    passive, active = (_fair_extreme(problem, sign * together) if thrusts else None for sign in (1, -1))
    back, on = shaken() or (None, None)
    return Assessment(factor.value, state, factor.mechanism, ranges, passive, active, (back, on))


def _thrust(problem: Equilibrium, member: Member) -> Quantity:
    """A dome's halves are held to one state, or one would lean on the other's hoops."""
    joints = [joint for joint in (member.thrust_joint, member.opposite_joint) if joint is not None]
    return np.asarray(np.mean([problem.thrust(joint) for joint in joints], axis=0))


def seismic_capacity(problem: Equilibrium, direction: int) -> Capacity | None:
    """The greatest uniform horizontal acceleration toward −u (-1) or +u (1), in g. None if it has no bound."""
    capacity = collapse_load(*_shaken(problem, direction))
    return None if isinstance(capacity, NoOptimum) else capacity


def seismic_coefficient(problem: Equilibrium) -> float | None:
    """The lesser of the two, where no state is wanted."""
    found = (least_collapse(*_shaken(problem, direction)) for direction in (-1, 1))
    return min((each.value for each in found if not isinstance(each, NoOptimum)), default=None)


def _shaken(problem: Equilibrium, direction: int) -> tuple[Equilibrium, Quantity]:
    shaken = problem.with_range({SHAKING: (0, np.inf) if direction > 0 else (-np.inf, 0)})
    return shaken, direction * problem.multiplier(SHAKING)


def _worth_ranging(problem: Equilibrium, arches: list[Member]) -> list[Member]:
    """Every arch, but in a very long coursed wall only an even sample of the widest: each costs two large solves."""
    count = max(2, problem.regime.ranging_budget / problem.statics.contact_count)
    if len(arches) <= count:
        return arches
    widest = max(arch.span or 0 for arch in arches)
    main = [arch for arch in arches if (arch.span or 0) > 0.7 * widest]
    return [main[index] for index in np.unique(np.linspace(0, len(main) - 1, int(count)).astype(int))]


def _ranges(problem: Equilibrium, thrusts: dict[str, Quantity]) -> dict[str, ThrustRange]:
    def force(thrust: Quantity, sign: int) -> float | None:
        state = problem.least(sign * thrust)
        if isinstance(state, NoOptimum):
            return None
        value = float(thrust @ state.unknowns)
        return value if abs(value) > NO_FORCE * problem.statics.weight else 0.0

    # All the least, then all the greatest: each solve then starts close to its answer.
    least, greatest = ([force(thrust, sign) for thrust in thrusts.values()] for sign in (1, -1))
    return dict(zip(thrusts, map(ThrustRange, least, greatest), strict=True))


def _fair_extreme(problem: Equilibrium, quantity: Quantity) -> State | None:
    state = problem.least(quantity)
    if isinstance(state, NoOptimum):
        return None
    least = float(quantity @ state.unknowns)
    return problem.with_restraint(quantity, -np.inf, least + 1e-7 * abs(least)).centred(state)
