"""Raise a load until the section collapses, allowing for joints that slide without lifting."""

from dataclasses import dataclass, replace

import numpy as np

from sections.stability.equilibrium import Equilibrium, Quantity
from sections.stability.solver import NoOptimum
from sections.stability.state import State

RELAXATION = 0.6  # how far each round moves the normal forces toward the latest ones
ROUNDS = 40
SETTLED = 5e-4
REBOUND, SHALLOW = 0.005, 0.15  # of the load. A wall that loses more than SHALLOW may creep down for many rounds
ROUGH_GAP = 1e-2  # by which a large wall's rounds stop short of the optimum


@dataclass(frozen=True, eq=False)
class Capacity:
    """The multiplier at collapse. `value` is the one to judge on."""

    value: float
    associative: float  # the plain programme's, in which a sliding joint also lifts
    state: State
    settled: bool = True  # or else the iteration kept swinging, and `value` is the lowest that it met


def collapse_load(problem: Equilibrium, load: Quantity) -> Capacity | NoOptimum:
    """The greatest value of `load`, whose multiplier the problem must leave free, with a state that is fit to draw."""
    found = least_collapse(problem, load)
    if isinstance(found, NoOptimum):
        return found
    state, value = found.state, found.value
    if problem.regime.by_interior_point:  # central already, and clear of the faces that it turns on
        hinges = state.mechanism.hinges if state.mechanism else ()
        return replace(found, state=replace(state, find_hinges=lambda: hinges))
    near = problem.with_restraint(load, value - 1e-7 * abs(value), value + 1e-7 * abs(value))
    return replace(found, state=near.centred(state))


def least_collapse(problem: Equilibrium, load: Quantity) -> Capacity | NoOptimum:
    """The same with the solver's own state."""
    state = problem.greatest(load, gap=1e-4)
    if isinstance(state, NoOptimum):
        return state
    value = associative = float(load @ state.unknowns)
    settled = True
    if state.mechanism and state.mechanism.sliding:
        flat, settled = _without_dilatancy(problem, load, state)
        lower = float(load @ flat.unknowns)
        # The forces that are reported always meet Coulomb's own limit, not the iteration's stand-in for it.
        if lower < value * (1 - problem.regime.sliding_drop):
            held = problem.with_restraint(load, lower, lower).least(problem.pressing, gap=0.1)
            if isinstance(held, State):
                value, state = lower, held.moving_as(flat.mechanism)
    return Capacity(value, associative, state, settled)


def _without_dilatancy(problem: Equilibrium, load: Quantity, state: State) -> tuple[State, bool]:
    """The iteration of Gilbert, Casapulla and Ahmed (2006), and whether it settled.

    Each round fixes a contact's shear capacity at the friction of its normal force so far. A fixed capacity
    does no work on lifting, so the mechanism slides flat. Of equal optima it takes the one with the least normal
    force: stones wedged tight for no reason would keep a friction that nothing gives them.
    """
    contacts, pressing = problem.statics.contact_count, problem.pressing
    aim = load - problem.regime.tie_break * abs(load @ state.unknowns) / (pressing @ state.unknowns) * pressing
    # A corner may be wedged far tighter than a middle.
    relaxed = state if problem.regime.by_interior_point else problem.greatest(aim)
    normal = (relaxed if isinstance(relaxed, State) else state).contact_forces[:, 0]
    lowest, steady, start, values = state, 0, float(load @ state.unknowns), list[float]()
    for count in range(1, ROUNDS + 1):
        caps = problem.limits.friction * (np.maximum(normal, 0) + 1e-6 * normal.max())
        trial = problem.with_shear_caps(caps).greatest(aim, ROUGH_GAP)
        if isinstance(trial, NoOptimum):
            break
        fall = 1 - float(load @ trial.unknowns) / max(float(load @ state.unknowns), 1e-300)
        state, steady = trial, steady + 1 if abs(fall) < SETTLED else 0
        if steady == 2:
            return state, True
        lowest = min(lowest, state, key=lambda each: float(load @ each.unknowns))
        values.append(float(load @ state.unknowns))
        has_turned = count > 2 and values[-1] > (1 + REBOUND) * float(load @ lowest.unknowns) > (1 - SHALLOW) * start
        if (count >= problem.regime.sliding_budget / contacts and has_turned) or _goes_round(values):
            break
        normal = RELAXATION * state.contact_forces[:, 0] + (1 - RELAXATION) * normal
    return lowest, False


def _goes_round(values: list[float]) -> bool:
    """Whether the last rounds swing, and have come three times over. More would find nothing lower."""
    cycles = (np.reshape(values[-3 * period :], (3, period)) for period in range(2, len(values) // 3 + 1))
    return any(np.ptp(each, axis=0).max() < SETTLED / 10 * each.min() < np.ptp(each) / 10 for each in cycles)
