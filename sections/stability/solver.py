"""A thin wrapper on HiGHS that keeps three outcomes apart: an optimum, no solution, and failure."""

from dataclasses import dataclass
from enum import Enum

import highspy
import numpy as np
from scipy import sparse

from sections.errors import SolverError
from sections.maths.geometry import Bools, Floats

LARGE = 4000  # columns: beyond this HiGHS's interior-point method is the faster cold start
NO_EXCESS = 1e-9  # the excess over the limits that still counts as none
DRIFT = 5e-7  # an answer that oversteps its rows by more is sought again, from scratch
DUAL, PRIMAL, DEVEX = 1, 4, 1  # HiGHS's simplex strategies, and a way of pricing


class NoOptimum(Enum):
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


@dataclass(frozen=True, eq=False)
class Optimum:
    values: Floats
    duals: Floats  # of the rows: how much the cost would fall if each upper bound were raised
    binding: Bools | None = None  # from a solver that gives every row a small dual value: those with more than that


@dataclass(frozen=True, eq=False)
class Rows:
    """What a solution must satisfy. Bounds are (n, 2): the lower, then the upper."""

    terms: sparse.csr_array
    bounds: Floats
    column_bounds: Floats

    def overstep(self, values: Floats) -> float:
        """The most by which some values break a row, as a share of the greatest of them or of 1."""
        sums = self.terms @ values
        return float(np.abs(sums - sums.clip(*self.bounds.T)).max(initial=0) / max(1.0, np.abs(values).max()))

    def eased(self, chosen: Bools) -> tuple["Rows", Floats]:
        """The rows with one more column, the excess by which the chosen may pass their upper bounds, and its costs."""
        terms = sparse.hstack([self.terms, sparse.csr_array(-chosen[:, None].astype(float))], format="csr")
        costs = np.append(np.zeros(len(self.column_bounds)), 1)
        return Rows(terms, self.bounds, np.vstack([self.column_bounds, [0, np.inf]])), costs


class Programme:
    """A linear programme that starts each solve from the last one's basis."""

    def __init__(self, seconds: float = np.inf, pivots: int | None = None) -> None:
        """After `pivots` steps of the simplex method, which may cycle, an interior point is taken instead."""
        self._pivots = pivots
        self._highs = highspy.Highs()
        self._basis: highspy.HighsBasis | None = None
        self._rows: Rows | None = None
        self._is_feasible = False  # the last solution still meets the rows, so only the costs are new
        options: dict[str, float | str] = {"output_flag": False, "threads": 1, "time_limit": seconds}
        options |= {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
        options["simplex_dual_edge_weight_strategy"] = DEVEX  # steepest edges take long to set up for each warm start
        if pivots is not None:
            options |= {"simplex_iteration_limit": pivots, "ipm_iteration_limit": 200, "run_crossover": "off"}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def load(self, rows: Rows) -> None:
        terms, (count, columns) = rows.terms, rows.terms.shape
        self._highs.passModel(
            columns, count, terms.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0,
            np.zeros(columns), *rows.column_bounds.T.copy(), *rows.bounds.T.copy(),
            terms.indptr.astype(np.int32), terms.indices.astype(np.int32), terms.data, np.zeros(columns, np.int32),
        )  # fmt: skip
        if self._rows is None or terms.shape != self._rows.terms.shape:
            self._basis = None
        self._rows = rows
        if self._basis is not None:
            self._highs.setBasis(self._basis)
        self._is_feasible = False

    def minimise(self, costs: Floats) -> Optimum | NoOptimum:
        highs, status = self._highs, highspy.HighsModelStatus
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        is_cold, found = self._basis is None, None
        first = "ipm" if is_cold and len(costs) > LARGE else "simplex", "on" if is_cold and len(costs) > 600 else "off"
        first = ("ipm", "off") if self._pivots == 0 else first
        for method, presolve in (first, ("ipm", "on"), ("simplex", "on"), ("ipm", "off")):
            highs.setOptionValue("solver", method)
            highs.setOptionValue("presolve", presolve)
            highs.setOptionValue("simplex_strategy", PRIMAL if self._is_feasible else DUAL)
            highs.run()
            outcome = highs.getModelStatus()
            self._is_feasible = outcome == status.kOptimal
            if outcome == status.kOptimal:
                solution = highs.getSolution()
                found = Optimum(np.array(solution.col_value), -np.array(solution.row_dual))
                # From a basis that is nearly singular, the values may drift off the rows unnoticed.
                if self._rows is None or self._rows.overstep(found.values) < DRIFT:
                    self._basis = basis if (basis := highs.getBasis()).valid else None
                    return found
                self._is_feasible = False
            if outcome in (status.kInfeasible, status.kUnbounded):
                return NoOptimum.INFEASIBLE if outcome == status.kInfeasible else NoOptimum.UNBOUNDED
            highs.clearSolver()
        if found:
            return found  # the caller's own check decides
        raise SolverError(f"the linear programme ended as '{highs.modelStatusToString(outcome)}'")
