"""More runs for an experiment whose first runs are Halton points. Five seeds."""

import itertools
from statistics import median

import numpy as np
from scipy.spatial import Voronoi
from scipy.spatial.distance import cdist
from scipy.stats import qmc

import minimax
from benchmarks.common import beside_plain_runs, median_and_worst, row
from minimax.arrays import Floats

#: p, the number of old runs and of new ones, and the radius of a trial of moving them together.
CASES = [(3, 10, 0.3510), (4, 12, 0.5314)]


def mirrored_radius(sites: Floats) -> float:
    """The radius in the unit cube, from the Voronoi vertices of the sites and their reflections."""
    sites = sites.clip(1e-6, 1 - 1e-6)
    images, axes = [sites], np.arange(sites.shape[1])
    for axis, face in itertools.product(axes, (0, 1)):
        images.append(np.where(axes == axis, 2 * face - sites, sites))
    vertices = Voronoi(np.vstack(images), qhull_options="Qbb Qz Qx Q12").vertices
    inside = vertices[np.all(np.abs(vertices - 0.5) <= 0.5 + 1e-7, axis=1)]
    return float(cdist(inside, sites).min(axis=1).max())


def run() -> None:
    for p, n, trial in CASES:
        old, case = qmc.Halton(p, scramble=False).random(n + 1)[1:], f"{p}-cube, {n} and {n}"
        designs, runs = beside_plain_runs(f"cube:{p}", n, seeds=5, existing=old)
        met = median(design.radius for design in designs) <= 1.01 * trial and runs <= 5
        found = f"{median_and_worst(designs, '.4f')} in {runs:.1f} plain runs"
        row(case, found, f"≤ {trial:.4f} + 1 %, 5 runs", met)
        apart = max(abs(mirrored_radius(each.network) / each.radius - 1) for each in designs)
        row(f"{case}: beside SciPy's Voronoi", f"{apart:.0e} apart", "≤ 1e-5", apart <= 1e-5)
        spread = minimax.design(f"cube:{p}", n, existing=old, method="minimaxpro", start=designs[0])
        least = np.abs(spread.sites[:, None] - old).min()
        found = f"{spread.radius:.4f}; no coordinate within {least:.3f} of an old one"
        row(f"{case}: miniMaxPro", found, "none shared", least > 1e-4)
