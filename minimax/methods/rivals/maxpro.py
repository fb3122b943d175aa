"""MaxPro, after Joseph, Gul and Ba (2015): annealing, then continuous improvement."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

from minimax.arrays import Floats
from minimax.kernels.crowding import TIE_SQUARE, anneal, crowding
from minimax.methods.steps import Budget, Step
from minimax.methods.workers import Workers
from minimax.model.settings import EFFORTS, Settings
from minimax.spaces.convex import is_box
from minimax.spaces.space import Space

#: Chosen: each axis is scaled to this length, so that a typical product of differences is near 1
#: in any dimension. An axis counts as longer by the margin, in case all sites share one value.
SPAN = 4
SPAN_MARGIN = 1e-3

#: Tuned: the scales of a block update's rounds, as shares of its reach; the trials in a round; and
#: their standard deviation, as a share of the scale.
SCALES = 1, 0.6, 0.6, 0.3, 0.3, 0.1, 0.03
TRIALS = 48
DEVIATION = 0.6
#: Tuned: a trial moves about this many axes, and each axis with at least this probability.
AXES_MOVED = 1.5
LEAST_CHANCE = 0.2
#: Chosen: a trial goes at most this share of the reach, so that rounding does not bar it.
MOST_OF_REACH = 0.999
#: Tuned: where there is an `uphill`, the least cosine between a move and the way down.
LEAST_COSINE = 0.2

#: Chosen: outside a box, annealing chooses among at least so many samples, and so many a site.
LEAST_CANDIDATES, CANDIDATES_PER_SITE = 20_000, 4
#: Tuned: the rounds of annealing at standard effort, the first temperature, and the factor by
#: which it falls in all.
ROUNDS = 60
FIRST_TEMPERATURE, COOLING = 0.1, 0.01
#: Tuned: a round has so many moves for each coordinate, or fewer if they would work out over
#: ROUND_WORK differences; but at least FEWEST_MOVES.
MOVES_PER_COORDINATE = 10
ROUND_WORK = 5e6
FEWEST_MOVES = 100
#: Chosen: annealing's share of the progress bar.
ANNEALING_SHARE = 0.8

#: Chosen: L-BFGS is used if n² p is below this, for at most so many iterations.
MOST_DIFFERENCES = 2e6
MOST_ITERATIONS = 200
#: Tuned: otherwise, the reach of each sweep of block updates, as a share of the longest axis.
REACHES = 0.3, 0.1, 0.1, 0.03, 0.03, 0.01


def block_update(
    space: Space,
    sites: Floats,
    i: int,
    reach: float,
    rng: np.random.Generator,
    uphill: Floats | None = None,
) -> Floats:
    """The least crowded point of the space that is found within `reach` of site i.

    The criterion has a pole wherever a coordinate meets another site's, and a gradient cannot
    cross one. So this is a random search, on ever smaller scales, that moves a few axes at a time.
    Given a unit vector `uphill`, the move must point away from it.
    """
    p = space.dimension
    best = origin = sites[i]
    scale = SPAN / (np.ptp(sites[:, :p], axis=0) + SPAN_MARGIN)
    others = sites[:, :p] * scale
    for size in reach * np.array(SCALES):
        noise = rng.normal(0, DEVIATION * size, (TRIALS, p))
        moving = rng.random((TRIALS, p)) < max(LEAST_CHANCE, AXES_MOVED / p)
        steps = np.zeros((TRIALS, space.width))
        steps[:, :p] = np.where(moving, noise, 0.0)
        steps += best - origin
        norms = np.linalg.norm(steps, axis=1, keepdims=True)
        steps *= np.minimum(1, MOST_OF_REACH * reach / (norms + 1e-300))
        trials = space.project(origin + steps)
        lengths = np.linalg.norm(trials - origin, axis=1)
        legal = lengths <= reach
        if uphill is not None:
            legal &= (trials - origin) @ uphill <= -LEAST_COSINE * lengths
        trials = np.vstack([best, trials[legal]])
        best = trials[crowding(others, i, trials[:, :p] * scale).argmin()]
    return best


def _log_criterion(flat: Floats, n: int) -> tuple[float, Floats]:
    """The logarithm of the MaxPro criterion, and its gradient."""
    sites = flat.reshape(n, -1)
    apart = sites[:, None] - sites
    squares = apart**2 + TIE_SQUARE
    logs = -np.log(squares).sum(axis=2) - np.diag(np.full(n, np.inf))
    shares = softmax(logs)
    value = logs.max() - np.log(shares.max())
    return value, -4 * (shares[:, :, None] * apart / squares).sum(axis=1).ravel()


def maxpro(
    space: Space, settings: Settings, rng: np.random.Generator, workers: Workers
) -> Iterator[Step]:
    n, p = settings.n, space.dimension
    low, high = space.bounds
    # In a box every Latin hypercube fits, and is a far better start than scattered points.
    latin = is_box(space)
    candidates = np.empty((0, p))
    if not latin:
        points = space.sample(max(LEAST_CANDIDATES, CANDIDATES_PER_SITE * n), rng)[:, :p]
        candidates = SPAN * (points - low) / (high - low + 1e-300)
    ranks = rng.permuted(np.tile(np.arange(n), (p, 1)), axis=1).T
    # Annealing works in place, on axes that run from 0 to SPAN.
    scaled = np.array(SPAN * (ranks + 0.5) / n if latin else candidates[:n], order="C")

    def placed(unit: Floats) -> Floats:
        return space.from_axes(low + unit * (high - low))

    yield Step("start", 0, 0.0, placed(scaled / SPAN))
    if n == 1:
        return
    budget = Budget(ROUNDS * EFFORTS[settings.effort], workers.time_left)
    moves = int(np.clip(ROUND_WORK / (n * p), FEWEST_MOVES, MOVES_PER_COORDINATE * n * p))
    for t in budget:
        temperature = FIRST_TEMPERATURE * COOLING**budget.fraction
        anneal(scaled, candidates, rng.random((moves, 4)), temperature)
        yield Step("maxpro", t, ANNEALING_SHARE * budget.fraction, placed(scaled / SPAN))

    if latin and n * n * p < MOST_DIFFERENCES:
        sites = placed(_improve_in_cube(scaled / SPAN, workers))
    else:
        sites = placed(scaled / SPAN)
        for reach in np.max(high - low) * np.array(REACHES):
            for i in range(n):
                workers.check()
                sites[i] = block_update(space, sites, i, reach, rng)
    yield Step("maxpro", int(budget.spent) + 1, 1.0, sites)


def _improve_in_cube(sites: Floats, workers: Workers) -> Floats:
    """A local minimum of the criterion in the unit cube, by L-BFGS."""
    result = minimize(
        _log_criterion,
        sites.ravel(),
        args=(len(sites),),
        jac=True,
        bounds=[(0, 1)] * sites.size,
        callback=lambda _: workers.check(),
        options={"maxiter": MOST_ITERATIONS},
    )
    return result.x.reshape(sites.shape)
