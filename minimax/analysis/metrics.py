"""How well a design fills the projections of its region: section 5 of Mak and Joseph."""

import math
import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial.distance import cdist, pdist
from scipy.special import logsumexp

from minimax.arrays import Floats
from minimax.methods.workers import Workers
from minimax.model.design import Design
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import DesignNote
from minimax.spaces.convex import Convex
from minimax.spaces.space import MAX_PROJECTIONS, projections

if TYPE_CHECKING:
    import holoviews

#: Chosen: about how many points stand for a projection of the region.
POINTS = 2048


@dataclass(frozen=True)
class Metrics:
    """The paper's mM_k, avg_k and Mm_k for k = 1, 2, …, each for the worst projection on k axes.

    Small `minimax` and `average` are good, as is large `maximin`; all are lengths. `log_maxpro` is
    the logarithm of the MaxPro criterion, Σ over pairs of 1 / Π (difference)².
    """

    k: tuple[int, ...]
    minimax: tuple[float, ...]
    average: tuple[float, ...]
    maximin: tuple[float, ...]
    log_maxpro: float
    notes: Notes = ()

    def plot(self) -> "holoviews.Layout":
        """The three metrics against k, as a HoloViews object."""
        from minimax.plots.interactive.results import plot_metrics

        return plot_metrics(self)


def log_maxpro(sites: Floats) -> float:
    """The logarithm of Σ over pairs of 1 / Π (difference)²."""
    with np.errstate(divide="ignore"):
        logs = sum(np.log(pdist(column[:, None], "sqeuclidean")) for column in sites.T)
    return float(logsumexp(-np.asarray(logs))) if len(sites) > 1 else -math.inf


def _soft_least(squares: Floats, k: int) -> Floats:
    """(mean d^−2k)^(−1/2k) along the last axis, as ratios so that nothing overflows."""
    least = squares.min(axis=-1, keepdims=True)
    ratios = (least + 1e-300) / (squares + 1e-300)
    return np.sqrt(least[..., 0]) * np.mean(ratios**k, axis=-1) ** (-0.5 / k)


def measure(design: Design, stop: threading.Event | None = None) -> Metrics:
    """The projection metrics of a design. Raises `Stopped` when `stop` is set."""
    region, space = design.region, design.region.space
    p = space.dimension
    sites = region.to_space(design.network)[:, :p]
    projected: dict[object, tuple[Floats, Floats]] = {}

    def judge(axes: tuple[int, ...]) -> tuple[float, float, float]:
        """mM_k, avg_k and Mm_k for the projection on some axes."""
        k = len(axes)
        # All the projections of a cube, simplex or ball on k axes have one shape.
        key = k if isinstance(space, Convex) else axes
        if key not in projected:
            projected[key] = space.projection_points(axes, POINTS)
        even, extreme = projected[key]
        seen = sites[:, axes]
        squares = cdist(np.vstack([even, extreme]), seen, "sqeuclidean")
        average = np.sqrt(squares[: len(even)].min(axis=1)).mean()
        spacing = _soft_least(pdist(seen, "sqeuclidean"), k) if len(seen) > 1 else math.nan
        return float(_soft_least(squares, k).max()), average, float(spacing)

    sizes = tuple(range(1, p + 1))
    rows = []
    with Workers(None, stop) as workers:
        for k in sizes:
            values = np.array(workers.map(judge, projections(p, k))) * region.scale
            rows.append([values[:, 0].max(), values[:, 1].max(), values[:, 2].min()])
    minimax, average, maximin = map(tuple, np.transpose(rows).tolist())
    sampled = [k for k in sizes if math.comb(p, k) > MAX_PROJECTIONS]
    notes: Notes = ()
    if sampled:
        first, last = sampled[0], sampled[-1]
        notes = (
            Note(DesignNote.SAMPLED_PROJECTIONS, first=first, last=last, count=MAX_PROJECTIONS),
        )
    return Metrics(sizes, minimax, average, maximin, log_maxpro(sites * region.scale), notes)


def metrics(design: Design) -> Metrics:
    """The projection metrics of a design."""
    return measure(design)
