"""The geometric factor: the largest F for which the line stays in the central 1 / F of every joint."""

from dataclasses import dataclass, replace

import numpy as np

from sections.errors import SolverError
from sections.geometry import Floats
from sections.stability.equilibrium import STANDS, Equilibrium
from sections.stability.state import Mechanism, State

GREATEST_FACTOR = 100.0
LEAST_FACTOR = 0.01  # below this no thickness would help, and the factor is 0
PRECISION = 2e-6


@dataclass(frozen=True, eq=False)
class Factor:
    value: float
    state: State | None  # at that factor; None if it is 0
    mechanism: Mechanism | None  # what would move first; None at the cap


def geometric_factor(problem: Equilibrium, weighting: Floats | float = 1.0) -> Factor:
    """With a (j,) `weighting`, each joint is held to the factor times its own weight.

    Newton's method on the excess, from the side that does not stand, kept inside a bracket.
    """
    falls, stands = 0.0, np.inf  # as shares, 1 / factor
    share = 1 / GREATEST_FACTOR
    state = mechanism = None
    for _ in range(80):
        trial = problem.at_factor(weighting / share)
        excess = trial.excess()
        if excess is None:
            return Factor(0.0, None, None)
        if excess.amount <= STANDS:
            stands, state = share, trial.state(excess.solution)
            share = (falls + stands) / 2
        else:
            falls, mechanism = share, trial.mechanism(excess.solution)
            if share >= 1 / LEAST_FACTOR:
                return Factor(0.0, None, collapse_mechanism(problem))
            step = excess.amount / excess.slope / np.max(1 / np.asarray(weighting)) if excess.slope > 0 else np.inf
            share = min(max(share + step, share * (1 + PRECISION / 2)), max(8 * share, 1), 1 / LEAST_FACTOR)
            share = share if share < stands else (falls + stands) / 2
        if state is not None and (mechanism is None or stands - falls <= PRECISION * stands):
            return Factor(1 / stands, replace(state, mechanism=mechanism), mechanism)
    raise SolverError("the search for the geometric factor did not converge")


def collapse_mechanism(problem: Equilibrium) -> Mechanism | None:
    """How a section that cannot stand falls, turning about the real faces of its joints."""
    excess = problem.excess()
    return problem.mechanism(excess.solution) if excess and excess.amount > STANDS else None
