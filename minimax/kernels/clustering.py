"""The two steps of minimax clustering: assign samples to sites, and find C_q-centres.

Samples are float32 and stored coordinate by coordinate, so that every inner loop is a SIMD loop.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Floats, Singles
from minimax.kernels.jit import ZERO, kernel, vectorised

TILE = 256
Labels = NDArray[np.int32]


class Tiles(NamedTuple):
    """Samples in compact groups, so that a group can skip the sites that are far from it."""

    points: Singles  # (tiles, p, TILE); the last tile is padded with copies of a sample
    centres: Floats  # (tiles, p)
    radii: Floats  # (tiles,)
    total: int


@vectorised
def _squares(columns: Singles, start: int, point: Floats, out: Singles) -> None:
    """Squared distances from `point` to the columns from `start` on, three axes to a pass."""
    p, zero = len(point), np.float32(0)
    for a in range(0, p, 3):
        b, c = min(a + 1, p - 1), min(a + 2, p - 1)
        xs, ys, zs = columns[a, start:], columns[b, start:], columns[c, start:]
        x, y, z = np.float32(point[a]), np.float32(point[b]), np.float32(point[c])
        use_y, use_z = np.float32(b - a), np.float32(c - b)
        for k in range(len(out)):
            dx, dy, dz = xs[k] - x, ys[k] - y, zs[k] - z
            out[k] = (out[k] if a else zero) + dx * dx + use_y * dy * dy + use_z * dz * dz


@vectorised
def _largest(values: Singles) -> np.float32:
    # Positive floats are ordered like their bits, and only an integer maximum vectorises.
    bits, top = values.view(np.int32), np.float32(1e-30).view(np.int32)
    for k in range(len(bits)):
        top = max(top, bits[k])
    return np.int32(top).view(np.float32)


@vectorised
def _powers(squares: Singles, top: np.float32, exponent: float, work: Singles) -> None:
    """Set work[0] to (squares / top) ** exponent, by products and square roots, which vectorise."""
    size, out, base = len(squares), work[0], work[1]
    # Smaller ratios add nothing to a sum, and their powers would be slow subnormal numbers.
    least, scale = np.float32(1e-25 ** (1 / max(exponent, 1.0))), np.float32(1) / top
    for k in range(size):
        out[k] = 1
        base[k] = max(squares[k] * scale, least)
    whole = int(exponent)
    while whole:
        if whole & 1:
            for k in range(size):
                out[k] *= base[k]
        whole >>= 1
        if whole:
            for k in range(size):
                base[k] *= base[k]
    bits = int((exponent % 1) * 2**20)
    if bits:
        for k in range(size):
            base[k] = max(squares[k] * scale, least)
    while bits:
        for k in range(size):
            base[k] = np.sqrt(base[k])
        if bits >> 19:
            for k in range(size):
                out[k] *= base[k]
        bits = (bits << 1) & (2**20 - 1)


@vectorised
def _dot(a: Singles, b: Singles) -> np.float32:
    total = np.float32(0)
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@vectorised
def _claim(squares: Singles, site: np.int32, best: Singles, labels: Labels) -> None:
    for k in range(len(squares)):
        # Sites come in rising order. A branch here would become a slow masked store.
        new, old = squares[k], best[k]
        labels[k] = max(labels[k], site if new < old else np.int32(0))
        best[k] = np.minimum(new, old)


@kernel
def assign(tiles: Tiles, sites: Floats, q: float) -> tuple[Labels, Singles, float, float]:
    """Each sample's nearest site and squared distance d², then (mean d^q)^(1/q) and max d."""
    count, (n, p) = len(tiles.points), sites.shape
    labels = np.empty(count * TILE, np.int32)
    best = np.empty(count * TILE, np.float32)
    work = np.empty((2, TILE), np.float32)
    apart = np.empty(n)
    for t in range(count):
        least = np.inf
        for i in range(n):
            square = 0.0
            for axis in range(p):
                square += (sites[i, axis] - tiles.centres[t, axis]) ** 2
            apart[i] = square
            least = min(least, square)
        reach = (np.sqrt(least) + 2 * tiles.radii[t]) ** 2 * (1 + 1e-9)
        points, squares = tiles.points[t], work[0]
        near, owners = best[t * TILE : (t + 1) * TILE], labels[t * TILE : (t + 1) * TILE]
        for k in range(TILE):
            near[k], owners[k] = 1e30, 0
        for i in range(n):
            if apart[i] <= reach:
                _squares(points, ZERO, sites[i], squares)
                _claim(squares, np.int32(i), near, owners)
    labels, best = labels[: tiles.total], best[: tiles.total]
    top, total = _largest(best), 0.0
    for start in range(0, tiles.total, TILE):
        block = best[start : start + TILE]
        _powers(block, top, q / 2 - 1, work)
        total += float(_dot(block, work[0]))
    worst = np.sqrt(np.float64(top))
    return labels, best, worst * (total / top / tiles.total) ** (1 / q), worst


@vectorised
def _moment(row: Singles, x: np.float32, weights: Singles) -> tuple[np.float32, np.float32]:
    """Σ w (x − row) and Σ w."""
    moment, total = np.float32(0), np.float32(0)
    for k in range(len(row)):
        moment += weights[k] * (x - row[k])
        total += weights[k]
    return moment, total


@vectorised
def _spread(
    columns: Singles, start: int, squares: Singles, q: float, state: Floats, work: Singles
) -> tuple[float, float]:
    """F = (Σ d^q)^(2/q) at state[0], and a typical curvature. The gradient goes to state[1].

    F has the C_q-centre as its minimum and, unlike Σ d^q, is nearly quadratic for every q.
    """
    point, gradient, size = state[0], state[1], len(squares)
    _squares(columns, start, point, squares)
    top, total, weight = _largest(squares), 1e-300, 0.0
    for axis in range(len(point)):
        gradient[axis] = 0
    for at in range(0, size, work.shape[1]):
        block = squares[at : at + work.shape[1]]
        _powers(block, top, q / 2 - 1, work)
        total += float(_dot(block, work[0]))
        for axis in range(len(point)):
            row = columns[axis, start + at : start + at + len(block)]
            moment, block_weight = _moment(row, np.float32(point[axis]), work[0])
            gradient[axis] += moment
            if axis == 0:
                weight += float(block_weight)
    value = float(top) * (total / float(top)) ** (2 / q)
    for axis in range(len(point)):
        gradient[axis] *= 2 * value / total
    return value, 2 * value / total * weight * (1 + (q - 2) / len(point))


@vectorised
def _centre(
    columns: Singles,
    start: int,
    squares: Singles,
    q: float,
    tolerance: float,
    state: Floats,
    work: Singles,
) -> None:
    """Move state[0] to the C_q-centre of some columns, by conjugate gradients with secant steps."""
    point, gradient, direction, previous = state[0], state[1], state[2], state[3]
    p = len(point)
    value, curvature = _spread(columns, start, squares, q, state, work)
    for iteration in range(100):
        change, old = 0.0, 1e-300
        for a in range(p):
            change += gradient[a] * (gradient[a] - previous[a])
            old += previous[a] ** 2
        beta = max(change / old, 0.0) if iteration else 0.0
        slope, length = 0.0, 1e-300
        for a in range(p):
            direction[a] = beta * direction[a] - gradient[a]
            previous[a] = gradient[a]
            slope += direction[a] * gradient[a]
            length += direction[a] ** 2
        step, taken = -slope / (curvature * length), 0.0
        if not abs(step) * np.sqrt(length) >= tolerance:
            return
        for attempt in range(20):
            for a in range(p):
                point[a] += (step - taken) * direction[a]
            taken = step
            new_value, curvature = _spread(columns, start, squares, q, state, work)
            new_slope = 0.0
            for a in range(p):
                new_slope += direction[a] * gradient[a]
            ratio = new_slope / slope
            if -0.4 < ratio < 0.4 or (ratio > 0 and new_value <= value and attempt > 0):
                break
            step /= max(1 - ratio, 0.1)
        value = new_value


@kernel
def centres(tiles: Tiles, labels: Labels, sites: Floats, q: float, tolerance: float) -> Floats:
    """The C_q-centre of each site's samples, searched from the site; NaN where it has none."""
    n, p = sites.shape
    ends = np.zeros(n + 1, np.int64)
    for label in labels:
        ends[label + 1] += 1
    for i in range(n):
        ends[i + 1] += ends[i]
    # A counting sort. It moves each entry of `ends` from the start of its cluster to the end.
    columns = np.empty((p, tiles.total), np.float32)
    places = np.empty(TILE, np.uint32)
    for t in range(len(tiles.points)):
        owners = labels[t * TILE : (t + 1) * TILE]
        for k in range(len(owners)):
            places[k] = ends[np.uint32(owners[k])]
            ends[np.uint32(owners[k])] += 1
        for axis in range(p):
            source, target = tiles.points[t, axis], columns[axis]
            for k in range(len(owners)):
                target[places[k]] = source[k]
    moved, state = np.empty((n, p)), np.zeros((4, p))
    squares, work = np.empty(tiles.total, np.float32), np.empty((2, 4 * TILE), np.float32)
    for i in range(n):
        start = ends[i - 1] if i else 0
        for axis in range(p):
            state[0, axis] = sites[i, axis] if ends[i] > start else np.nan
        if ends[i] > start:
            _centre(columns, start, squares[: ends[i] - start], q, tolerance, state, work)
        for axis in range(p):
            moved[i, axis] = state[0, axis]
    return moved
