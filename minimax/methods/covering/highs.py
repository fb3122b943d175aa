"""The one way to HiGHS, and what its answers prove."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from minimax.arrays import Floats
from minimax.methods.workers import Workers

#: Presolve does not watch the clock, and with more entries can take many times the limit. Tuned.
MOST_PRESOLVED = 20_000
#: SciPy gives a faulty model the status of an infeasible one. Only its message tells them apart.
_INFEASIBLE = "The problem is infeasible."


class Solution(NamedTuple):
    """The best values of the variables that were found, if any, and what none can beat."""

    values: Floats | None
    #: ∞ if it is proven that there is no solution, and −∞ if the solver did not finish.
    bound: float


def minimise(
    costs: Floats,
    integrality: Floats,
    bounds: Bounds,
    constraints: Sequence[LinearConstraint],
    workers: Workers,
    **options: float,
) -> Solution:
    """Solve a mixed-integer program, with the arguments and options of `scipy.optimize.milp`."""
    entries = sum(constraint.A.size for constraint in constraints)
    result = workers.wait_for(
        partial(
            milp,
            costs,
            integrality=integrality,
            bounds=bounds,
            constraints=constraints,
            options={"presolve": entries < MOST_PRESOLVED, **options},
        )
    )
    if result.success:
        return Solution(result.x, result.fun)
    return Solution(result.x, np.inf if result.message.startswith(_INFEASIBLE) else -np.inf)
