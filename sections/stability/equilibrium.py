"""The one equilibrium problem. Every question is an objective on it; every load or tie is a column."""

import copy
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from sections.blocks.assembly import Assembly, JointKind, Masses
from sections.errors import SolverError
from sections.maths.geometry import Bools, Floats, left_of, unit
from sections.stability.actions import Action, Material
from sections.stability.centring import flexibilities, least_squares
from sections.stability.interior import EXACT, follow_path, minimise_large
from sections.stability.limits import Limit, Limits, joint_limits
from sections.stability.mechanism import find_hinges, find_mechanism
from sections.stability.solver import NoOptimum, Optimum, Programme, Rows
from sections.stability.state import Mechanism, State
from sections.stability.statics import SHAKING, WEIGHT, Statics, matrix

TRACE = 1e-11  # of the friction, that a fixed cap leaves in its rows
ACCEPTED_RESIDUAL = 1e-6  # of the weight, or of the largest force if that is greater

Quantity = Floats  # a linear function of the unknowns, in kN or as a multiplier


@dataclass(frozen=True, eq=False)
class Excess:
    """By how much the best set of forces oversteps the limits at one factor."""

    amount: float  # at most NO_EXCESS if the section stands
    slope: float  # how fast it falls as 1 / factor grows
    solution: Optimum


class Equilibrium:
    """The forces that balance an assembly's loads within its joints' limits.

    `with_range`, `with_restraint` and `at_factor` each give a new problem and leave this one as it is.
    """

    def __init__(self, assembly: Assembly, masses: Masses, material: Material, actions: Sequence[Action] = ()) -> None:
        self.assembly, self.masses, self.material, self.actions = assembly, masses, material, tuple(actions)
        self.statics = Statics(assembly, masses, actions)
        self.regime = self.statics.regime
        self.limits = joint_limits(self.statics, masses, material)
        self.ranges = {WEIGHT: (1.0, 1.0), SHAKING: (0.0, 0.0)} | {each.name: (each.low, each.high) for each in actions}
        self.factor: Floats | float = 1.0
        self._restraints = sparse.csr_array((0, self.statics.unknowns))
        self._restraint_bounds: Floats = np.empty((0, 2))
        self._fixed = self.limits.fixed @ self.statics.basis
        self._widening = self.limits.widening @ self.statics.basis
        self._programmes = {"extreme": Programme(), "excess": Programme()}
        self._loaded = [object()]  # which problem the shared programme holds
        self._token = object()

    def _copy(self) -> "Equilibrium":
        other = copy.copy(self)
        other._token = object()
        return other

    def afresh(self) -> "Equilibrium":
        """The same problem with no memory of earlier solves, so that its answers are the same on any core."""
        other = self._copy()
        other._programmes, other._loaded = {name: Programme() for name in self._programmes}, [object()]
        return other

    def with_range(self, ranges: Mapping[str, tuple[float, float]]) -> "Equilibrium":
        """The problem with new limits on the multipliers of the named actions, WEIGHT or SHAKING."""
        other = self._copy()
        other.ranges = self.ranges | dict(ranges)
        return other

    def with_restraint(self, quantity: Quantity, low: float, high: float) -> "Equilibrium":
        """The problem with a quantity held between two values."""
        scale = np.abs(quantity).max() or 1.0
        return self.with_rows(sparse.csr_array(quantity[None] / scale), np.array([[low, high]]) / scale)

    def with_rows(self, rows: sparse.csr_array, bounds: Floats) -> "Equilibrium":
        """The problem with more rows on the scaled unknowns, and their (n, 2) bounds."""
        other = self._copy()
        other._restraints = sparse.vstack([self._restraints, rows]).tocsr()
        other._restraint_bounds = np.concatenate([self._restraint_bounds, bounds])
        return other

    def with_shear_caps(self, caps: Floats) -> "Equilibrium":
        """The problem with each contact's friction replaced by a fixed (c,) cap in kN."""
        limits = self.limits
        rows = np.flatnonzero(np.isin(limits.kinds, (Limit.SLIDE_BACK, Limit.SLIDE_ON)))
        contacts = limits.contacts[rows]
        bounds = limits.bounds.copy()
        bounds[rows] = caps[contacts] / self.statics.weight
        # A trace of the friction keeps a contact's forces together in the sparse ordering, which halves a large solve.
        cancelling = (1 - TRACE) * limits.friction[contacts]
        fixed = limits.fixed + matrix(rows, 3 * contacts, cancelling, limits.fixed.shape)
        return self.with_limits(replace(limits, fixed=fixed, bounds=bounds))

    def with_limits(self, limits: Limits) -> "Equilibrium":
        other = self._copy()
        other.limits, other._fixed = limits, limits.fixed @ self.statics.basis
        if limits.widening is not self.limits.widening:
            other._widening = limits.widening @ self.statics.basis
        return other

    def at_factor(self, factor: Floats | float) -> "Equilibrium":
        """The problem with the line held to the central 1 / factor of all joints, or of each of the (j,)."""
        other = self._copy()
        other.factor = factor
        return other

    def multiplier(self, name: str) -> Quantity:
        quantity = np.zeros(self.statics.unknowns)
        column = self.statics.columns[name]
        quantity[column] = 1 / self.statics.column_scales[column - 3 * self.statics.contact_count]
        return quantity

    @property
    def pressing(self) -> Quantity:
        """The sum of the contacts' normal forces, on the scale of the unknowns."""
        quantity = np.zeros(self.statics.unknowns)
        quantity[: 3 * self.statics.contact_count : 3] = 1
        return quantity

    def thrust(self, joint: int) -> Quantity:
        """The horizontal force across a joint, positive in compression; at a level one, toward u = 0."""
        start, end = self.assembly.joint_ends[joint]
        tangent = unit(end - start)
        normal = left_of(tangent)
        sign = np.sign(normal[0]) if abs(normal[0]) > 0.3 else -np.sign(normal[1] * (start[0] + end[0]))
        parts = sign * self.statics.weight * np.array([normal[0], tangent[0]])
        return np.asarray(parts @ self.statics.resultants[3 * joint : 3 * joint + 2].toarray())

    def least(self, quantity: Quantity, gap: float = EXACT) -> State | NoOptimum:
        """The state in which a quantity is least. Its value there is `quantity @ state.unknowns`.

        A large problem stops within `gap` of that, as a share.
        """
        costs = quantity / (np.abs(quantity).max() or 1.0) @ self.statics.basis
        if self.regime.by_interior_point:
            solution = minimise_large(self._rows(), costs, gap)
        else:
            if self._loaded[0] is not self._token:
                self._programmes["extreme"].load(self._rows())
                self._loaded[0] = self._token
            solution = self._programmes["extreme"].minimise(costs)
        return solution if isinstance(solution, NoOptimum) else self.state(solution)

    def greatest(self, quantity: Quantity, gap: float = EXACT) -> State | NoOptimum:
        return self.least(-quantity, gap)

    def excess(self, weighting: Floats | float = 1.0) -> Excess | None:
        """Let every limit be overstepped by one amount, and make that least. None if restraints conflict.

        Its slope is for a factor that is multiplied by `weighting` in each joint.
        """
        rows, count = self._rows(), len(self.limits.bounds)
        rows, costs = rows.eased(np.arange(len(rows.bounds)) < count)
        if self.regime.by_interior_point:
            solution = minimise_large(rows, costs, gap=1e-4)
        else:
            self._programmes["excess"].load(rows)
            solution = self._programmes["excess"].minimise(costs)
        if isinstance(solution, NoOptimum):
            return None
        values = solution.values[:-1]
        widens = ~self.limits.local | (self.limits.shares(self.factor) > 1)
        rates = widens / np.broadcast_to(weighting, len(self.assembly.joints))[self.limits.joints]
        slope = float(solution.duals[:count] * rates @ (self._widening @ values))
        return Excess(float(solution.values[-1]), slope, replace(solution, values=values))

    def rates(self, solution: Optimum) -> dict[str, float]:
        """How fast an optimum's cost would grow with each multiplier, by the action's name."""
        rates = (solution.duals @ self._rows().terms)[-len(self.ranges) :] * self.statics.column_scales
        return dict(zip(self.ranges, rates.tolist(), strict=True))

    def centred(self, state: State) -> State:
        """Of this problem's states, the one of least strain energy, with `state`'s mechanism.

        An optimum pins only the members that govern. Elsewhere it is an arbitrary corner that looks alarming.
        """
        if self.regime.by_interior_point:
            return self._unwedged(state)
        is_pinned = self.statics.basis.shape[1] - len(self.ranges) <= 3 and len(state.hinges) >= 3
        if is_pinned:
            return state
        strains = sparse.diags_array(np.sqrt(flexibilities(self.statics, self.masses))) @ self.statics.basis
        with suppress(SolverError):  # `state` has been checked, and only looks worse
            if (values := least_squares(self._rows(), strains.tocsr())) is not None:
                return self._checked(self.statics.basis @ values, lambda: state.mechanism)
        return state

    def _unwedged(self, state: State) -> State:
        """An interior point is central already, but wedges real stones tight against each other for no reason."""
        if all(joint.kind is not JointKind.REAL for joint in self.assembly.joints):
            return state
        solution = follow_path(self._rows(), self.pressing @ self.statics.basis, gap=0.05)
        if not isinstance(solution, Optimum):
            return state
        return self._checked(self.statics.basis @ solution.values, lambda: state.mechanism)

    def state(self, solution: Optimum) -> State:
        return self._checked(self.statics.basis @ solution.values, lambda: self.mechanism(solution))

    def _rows(self) -> Rows:
        statics, bounds = self.statics, np.where(self._idle(), np.inf, self.limits.bounds)
        widening = self._widening.copy()
        widening.data *= np.repeat(self.limits.shares(self.factor), np.diff(widening.indptr))
        rows = [self._fixed - widening]
        row_bounds = [np.column_stack([np.full(len(bounds), -np.inf), bounds]), self._restraint_bounds]
        if len(self._restraint_bounds):
            rows.append(self._restraints @ statics.basis)
        if not statics.is_reduced:
            rows.append(statics.balance @ statics.basis)
            row_bounds.append(np.zeros((statics.balance.shape[0], 2)))
        column_bounds = np.tile([-np.inf, np.inf], (statics.basis.shape[1], 1))
        column_bounds[-len(self.ranges) :] = np.array(list(self.ranges.values())) * statics.column_scales[:, None]
        terms = sparse.vstack(rows).tocsr() if len(rows) > 1 else rows[0]
        return Rows(terms, np.concatenate(row_bounds), column_bounds)

    def _idle(self) -> Bools | bool:
        """The limits on whole joints that only repeat their contacts' own. They would double a large solve's time."""
        return self.regime.by_interior_point and (self.limits.contacts < 0) & (self.limits.shares(self.factor) >= 1)

    def _checked(self, unknowns: Floats, find_motion: Callable[[], Mechanism | None]) -> State:
        """Trust no solver: test the forces against the full equations and limits before anyone sees them."""
        statics, limits = self.statics, self.limits
        over = limits.fixed @ unknowns - limits.shares(self.factor) * (limits.widening @ unknowns) - limits.bounds
        multipliers = unknowns[3 * statics.contact_count :]
        ranges = np.array(list(self.ranges.values())) * statics.column_scales[:, None]
        outside = ranges[:, 0] - multipliers, multipliers - ranges[:, 1]
        faults = np.abs(statics.balance @ unknowns), np.where(self._idle(), 0, over), *outside
        residual = max(float(fault.max()) for fault in faults) / max(1.0, float(np.abs(unknowns).max()))
        if not residual < ACCEPTED_RESIDUAL:
            raise SolverError(f"the forces that the solver returned are out of balance by {residual:.1e} of the weight")
        units = statics.weight * np.array([1, 1, statics.size])
        joint_forces = (statics.resultants @ unknowns).reshape(-1, 3) * units
        normal = joint_forces[limits.joints, 0] / statics.weight
        touching = (over > -1e-4 * normal) & (normal > 1e-5) & ~limits.local
        touching &= normal > self.regime.least_hinge_force * unknowns[: 3 * statics.contact_count : 3].max()
        return State(
            assembly=self.assembly,
            joint_forces=joint_forces,
            contact_forces=unknowns[: 3 * statics.contact_count].reshape(-1, 3) * units,
            multipliers=dict(zip(self.ranges, (multipliers / statics.column_scales).tolist(), strict=True)),
            residual=residual,
            find_hinges=lambda: find_hinges(
                self.assembly, limits, self.factor, np.where(touching, 1 + over / np.maximum(normal, 1e-5), 0)
            ),
            find_mechanism=find_motion,
            unknowns=unknowns,
        )

    def mechanism(self, solution: Optimum) -> Mechanism | None:
        """The motion whose work the limits' duals measure. None if no limit holds the optimum back."""
        restraining = solution.duals[len(self.limits.bounds) :][: len(self._restraint_bounds)] @ self._restraints
        return find_mechanism(self.statics, self.limits, self.factor, solution, restraining)
