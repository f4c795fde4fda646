"""Breaking ties between costs once, for all the solves of a program.

Otherwise each solve breaks them anew. The optimum then wanders over a face of equal cost, which
takes many pivots, and dodges the cuts that were made for it.
"""

import numpy as np

from spg.core.arrays import Floats
from spg.core.stop import Stop
from spg.lp.protocol import LinearProgram, LpSolver

_LEAST_SHARE = 1e-6  # Less would drown in the solver's tolerances.
_COLUMNS_PER_COST = 100  # With fewer ties, it gains nothing.


def perturbed(solver: LpSolver, share: float, random: np.random.Generator) -> LpSolver:
    """Lowers each cost by up to this share, so bounds from the duals lose no more than that."""

    def program(costs: Floats, stop: Stop) -> LinearProgram:
        # Costs of 0 would stay tied.
        if not costs.all() or len(costs) < _COLUMNS_PER_COST * len(np.unique(costs)):
            return solver(costs, stop)
        lp = solver(costs * (1 - share * random.random(len(costs))), stop)
        lp.forgo_perturbation()
        return lp

    return program if share >= _LEAST_SHARE else solver
