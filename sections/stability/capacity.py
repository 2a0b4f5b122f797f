"""Raise a load until the section collapses, allowing for joints that slide without lifting."""

from dataclasses import dataclass

import numpy as np

from sections.stability.equilibrium import Equilibrium, Quantity
from sections.stability.solver import NoOptimum
from sections.stability.state import State

RELAXATION = 0.6  # how far each round moves the normal forces toward the latest ones
ROUNDS = 40
SETTLED = 5e-4
TIE_BREAK = 1e-3  # the weight of the normal forces in the aim, as a share of the load's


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
    value = associative = float(load @ state.unknowns)
    if state.mechanism and state.mechanism.sliding:
        flat = _without_dilatancy(problem, load, state)
        lower = float(load @ flat.unknowns)
        # The forces that are reported always meet Coulomb's own limit, not the iteration's stand-in for it.
        held = problem.with_restraint(load, -np.inf, lower).greatest(load) if lower < value * (1 - SETTLED) else None
        if isinstance(held, State):
            value, state = lower, held.moving_as(flat.mechanism)
    near = problem.with_restraint(load, value - 1e-7 * abs(value), value + 1e-7 * abs(value))
    return Capacity(value, associative, near.centred(state))


def _without_dilatancy(problem: Equilibrium, load: Quantity, state: State) -> State:
    """The iteration of Gilbert, Casapulla and Ahmed (2006).

    Each round fixes a contact's shear capacity at the friction of its normal force so far. A fixed capacity
    does no work on lifting, so the mechanism slides flat. Of equal optima it takes the one with the least normal
    force: stones wedged tight for no reason would keep a friction that nothing gives them.
    """
    pressing = np.zeros_like(load)
    pressing[: 3 * problem.statics.contact_count : 3] = 1
    aim = load - TIE_BREAK * abs(load @ state.unknowns) / (pressing @ state.unknowns) * pressing
    relaxed = problem.greatest(aim)
    normal, settled = (relaxed if isinstance(relaxed, State) else state).contact_forces[:, 0], 0
    for _ in range(ROUNDS):
        caps = problem.limits.friction * (np.maximum(normal, 0) + 1e-6 * normal.max())
        trial = problem.with_shear_caps(caps).greatest(aim)
        if isinstance(trial, NoOptimum):
            break
        steady = abs(load @ (trial.unknowns - state.unknowns)) < SETTLED * abs(load @ state.unknowns)
        state, settled = trial, settled + 1 if steady else 0
        normal = RELAXATION * state.contact_forces[:, 0] + (1 - RELAXATION) * normal
        if settled == 2:
            break
    return state
