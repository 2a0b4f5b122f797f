"""Raise a load until the section collapses, allowing for joints that slide without lifting."""

from dataclasses import dataclass

import numpy as np

from sections.stability.equilibrium import Equilibrium, Quantity
from sections.stability.solver import NoOptimum
from sections.stability.state import State
from sections.stability.statics import matrix

RELAXATION = 0.6  # how far each round moves the normal forces toward the latest ones
ROUNDS = 40
SETTLED = 2e-4


@dataclass(frozen=True, eq=False)
class Capacity:
    """The multiplier at collapse. `value` is the one to judge on."""

    value: float
    associative: float  # the plain programme's, in which a sliding joint also lifts
    state: State


def collapse_load(problem: Equilibrium, load: Quantity) -> Capacity | NoOptimum:
    """The greatest value of `load`, whose multiplier the problem must leave free."""
    state = problem.greatest(load)
    if isinstance(state, NoOptimum):
        return state
    associative = float(load @ state.unknowns)
    if state.mechanism and state.mechanism.sliding:
        lower = _without_dilatancy(problem, load, state)
        if load @ lower.unknowns < associative * (1 - 1e-6):
            return Capacity(float(load @ lower.unknowns), associative, lower)
    near = problem.with_restraint(load, associative - 1e-7 * abs(associative), np.inf)
    return Capacity(associative, associative, near.centred(state))


def _without_dilatancy(problem: Equilibrium, load: Quantity, state: State) -> State:
    """The iteration of Gilbert, Casapulla and Ahmed (2006).

    Each round caps a contact's shear at the friction of the last round's normal force. A fixed cap does no
    work on lifting, so the mechanism slides flat. Coulomb's limit stays, and every round is a valid state.
    """
    count, friction = problem.statics.contact_count, problem.limits.friction
    shears = matrix(np.arange(count), 3 * np.arange(count) + 1, np.ones(1), (count, problem.statics.unknowns))
    normal = state.unknowns[: 3 * count : 3]
    lowest = state
    for _ in range(ROUNDS):
        caps = friction * (np.maximum(normal, 0) + 1e-5 * normal.max())
        trial = problem.with_rows(shears, np.column_stack([-caps, caps])).greatest(load)
        if isinstance(trial, NoOptimum):
            break
        change = abs(load @ (trial.unknowns - state.unknowns))
        state, lowest = trial, min(lowest, trial, key=lambda each: float(load @ each.unknowns))
        normal = RELAXATION * state.unknowns[: 3 * count : 3] + (1 - RELAXATION) * normal
        if _ > 2 and change < SETTLED * abs(load @ state.unknowns):
            break
    return lowest
