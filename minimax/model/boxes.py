"""Regions that are not maps: the paper's shapes, a box of factors, and a set of points."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.geo.crs import MAX_COORDINATE
from minimax.geo.frames import Ranges
from minimax.model.outlines import plane_region
from minimax.model.region import Region
from minimax.spaces.constrained import Constrained
from minimax.spaces.convex import Ball, Convex, Cube, Simplex
from minimax.spaces.disc import Disc
from minimax.spaces.finite import Finite
from minimax.text import quote

MAX_DIMENSION = 50
KINDS: dict[str, type[Convex]] = {"cube": Cube, "simplex": Simplex, "ball": Ball}
SHAPES = {"cube:2": "Unit square", "simplex:2": "Unit triangle", "ball:2": "Unit disc"}


def shape_region(kind: str, size: str) -> Region:
    """The unit cube, simplex or ball, with its dimension as the user typed it."""
    if not re.fullmatch(r"[0-9]{1,3}", size) or not 1 <= int(size) <= MAX_DIMENSION:
        raise InputError(
            f"'{kind}:{size}' needs a dimension from 1 to {MAX_DIMENSION}, as in {kind}:8."
        )
    if int(size) != 2:
        return Region(f"{kind}:{int(size)}", KINDS[kind](int(size)))
    if kind == "ball":
        return Region(SHAPES["ball:2"], Disc())
    corners = [(0, 0), (1, 1), (0, 1)] if kind == "simplex" else [(0, 0), (1, 0), (1, 1), (0, 1)]
    return plane_region(SHAPES[f"{kind}:2"], [shapely.Polygon(corners)])


def _range(name: str, given: Any) -> tuple[float, float, bool]:
    """A factor's two ends, and whether it is on a log scale."""
    try:
        parts = [] if isinstance(given, str | Mapping) else list(given)
        (low, high), scale = map(float, parts[:2]), parts[2:]
    except (TypeError, ValueError, OverflowError):
        scale = [None]
    if scale not in ([], ["log"], ["linear"]):
        raise InputError(
            f'Give a range for each factor, such as [150, 250] or [0.001, 1, "log"]. '
            f"{quote(name)} has {quote(str(given))}."
        )
    if not -np.inf < low < high < np.inf:
        raise InputError(f"{name} runs from {low} to {high}. Give the lower end first.")
    if scale == ["log"] and low <= 0:
        raise InputError(f"{name} is on a log scale, but runs from {low}. Give an end above 0.")
    return low, high, scale == ["log"]


def check_settings(points: Floats, region: Region) -> None:
    """Refuse given runs that a log scale has no place for."""
    if isinstance(region.frame, Ranges):
        for row, axis in np.argwhere(region.frame.log & (points <= 0)):
            raise InputError(
                f"{region.axes[axis]} is on a log scale, but a run has {points[row, axis]:g} for "
                "it. Correct that run, or leave it out."
            )


def box(
    factors: Mapping[str, tuple[float, float] | tuple[float, float, str]],
    constraint: Callable[[dict[str, Floats]], ArrayLike] | None = None,
) -> Region:
    """The settings of an experiment: a range for each factor, and perhaps a constraint.

    Sites are in the factors' own units. Distances count each range as 1, so that no factor
    outweighs another. A range such as (0.001, 1, "log") is on a log scale. `constraint` takes an
    array of values for each factor, by name, and says which of those settings are allowed.

    >>> box({"a": (0, 5), "b": (1, 2)}, lambda x: x["a"] * x["b"] < 7).dimension
    2
    """
    if not isinstance(factors, Mapping) or not factors:
        raise InputError('Give a range for each factor, as in {"heat": (150, 250)}.')
    names = tuple(map(str, factors))
    if len(names) > MAX_DIMENSION:
        raise InputError(f"There are {len(names)} factors. Use at most {MAX_DIMENSION}.")
    low, high, log = map(np.array, zip(*map(_range, names, factors.values()), strict=True))
    frame = Ranges(low, high, log)

    def allows(points: Floats) -> Flags:
        assert constraint is not None
        answer = np.asarray(constraint(dict(zip(names, frame.from_map(points).T, strict=True))))
        if answer.dtype != bool or answer.shape != (len(points),):
            raise InputError(
                "The constraint must give True or False for each setting. Compare the arrays, "
                "as in x['a'] + x['b'] <= 1, and join conditions with &.",
                "constraint",
            )
        return answer

    if constraint is None:
        return replace(
            shape_region("cube", str(len(names))), name="Box", frame=frame, factors=names
        )
    return Region("Box", Constrained(len(names), allows), frame, factors=names)


def point_set(points: Any) -> Region:
    """A finite region, in any dimension: cover these points, with sites chosen among them.

    `points` has a row for each point. The columns of a DataFrame name the coordinates.
    """
    try:
        values = np.array(points, float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 2 or not values.size or not np.all(np.abs(values) < MAX_COORDINATE):
        raise InputError("A point set needs a row of finite numbers for each point.")
    values = np.unique(values, axis=0)
    origin = values.mean(axis=0)
    names = tuple(map(str, getattr(points, "columns", ())))
    scale = float(np.abs(values - origin).max()) or 1.0
    space = Finite((values - origin) / scale)
    return Region("Point set", space, origin=origin, scale=scale, factors=names, listed=values)
