"""Of all the forces that a section may carry, those that strain it least. There is one such set, and it is smooth."""

import numpy as np
import shapely
from scipy import sparse

from sections.blocks.assembly import Masses
from sections.maths.geometry import Floats, length
from sections.stability.solver import Rows
from sections.stability.statics import Statics

DENSE = 2e7  # rows times the square of the columns: with no more, dense algebra is the faster and the surer
STEPS, TOLERANCE, ACCEPTED = 50, 1e-9, 1e-7
# The energy of a shear force, and of a moment over the depth, beside a normal force's. Bending counts four times what
# elasticity gives it, or the line would sag from the middle of a flat arch as the ring shortened.
SHEARING, BENDING = 3.0, 48.0
IDLE = 1e-3  # the same for a tie, a prop or a hoop, so that one which does not help carries nothing


def flexibilities(statics: Statics, masses: Masses) -> Floats:
    """For each unknown, the elastic energy of its square. A contact stands for its share of the blocks beside it."""
    assembly = statics.assembly
    depths, sides = length(assembly.contact_ends[:, 1] - assembly.contact_ends[:, 0]), assembly.links[:, 1:]
    count = len(assembly.blocks)
    touched = np.bincount((sides % (count + 1)).ravel(), depths.repeat(2))[:count]
    reaches = np.append(shapely.area(assembly.blocks) / touched, 0.0)[sides].sum(axis=1)  # the ground is last
    breadths = masses.breadths.mean(axis=1)[assembly.links[:, 0]]
    axial = reaches / (depths * breadths.clip(1e-3 * breadths.max()))
    axial /= np.median(axial)
    contacts = np.column_stack([axial, SHEARING * axial, BENDING * axial * (statics.size / depths) ** 2])
    return np.append(contacts, np.full(len(statics.columns), IDLE))


def least_squares(rows: Rows, terms: sparse.csr_array) -> Floats | None:
    """The values within the rows for which `terms @ values` is shortest. None if they were not found."""
    import piqp

    low, high = rows.column_bounds.T
    free, values = np.flatnonzero(low < high), np.where(low < high, 0.0, low)
    is_dense = len(rows.bounds) * len(free) ** 2 <= DENSE
    limits, bounds = rows.terms[:, free], rows.bounds - (rows.terms @ values)[:, None]
    is_equal = bounds[:, 0] == bounds[:, 1]
    is_limit = np.isfinite(bounds).any(axis=1) & ~is_equal & (np.diff(limits.indptr) > 0)
    own = terms[:, free]
    matrices = own.T @ own, limits[is_equal], limits[is_limit]
    squares, equalities, inequalities = (
        each.toarray("F") if is_dense else sparse.csc_matrix(each) for each in matrices
    )
    solver = piqp.DenseSolver() if is_dense else piqp.SparseSolver()
    solver.settings.max_iter, solver.settings.eps_abs, solver.settings.eps_rel = STEPS, TOLERANCE, TOLERANCE
    solver.setup(
        *(squares, own.T @ (terms @ values), equalities, bounds[is_equal, 0]),
        *(inequalities, *bounds[is_limit].T.copy(), low[free], high[free]),
    )
    solver.solve()  # where the limits leave almost no room it may stall, with values that are good enough
    values[free] = solver.result.x.clip(low[free], high[free])
    return values if rows.overstep(values) < ACCEPTED else None
