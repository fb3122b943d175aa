"""The two steps of minimax clustering: assign samples to sites, and find C_q-centres.

Samples are float32 and stored coordinate by coordinate, so that every inner loop is a SIMD loop.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from minimax.arrays import Floats, Singles
from minimax.kernels.jit import ZERO, inlined, kernel, vectorised
from minimax.kernels.lanes import LANES, first, if_less, largest, load, splat, sqrt, store, total

#: Tuned: the samples in a tile. It must be a multiple of 4 × LANES.
TILE = 256
#: Chosen: the binary places that are kept of an exponent's fraction.
PLACES = 20
#: Chosen: a weight below this, beside the largest, adds nothing to a float32 sum.
LEAST_WEIGHT = 1e-25
#: Chosen: the most iterations for one centre, and the most trials in one line search.
MOST_ITERATIONS = 100
MOST_TRIALS = 20
#: Tuned: a line search ends when the slope has fallen to this share of what it was.
SLOPE_SHARE = 0.4
#: Chosen: a secant step is divided by at least this, so it grows at most tenfold.
LEAST_SECANT = 0.1

Labels = NDArray[np.int32]


class Tiles(NamedTuple):
    """Samples in compact groups, so that a group can skip the sites that are far from it."""

    points: Singles  # (tiles, p, TILE); the last tile is padded with copies of a sample
    centres: Floats  # (tiles, p)
    radii: Floats  # (tiles,)
    total: int


class Power(NamedTuple):
    """x ↦ (x / top)^(q/2 − 1), which is the weight d^(q−2) of a squared distance x."""

    whole: int
    fraction: int  # in units of 2^−PLACES
    least: float  # smaller ratios add nothing, and their powers would be slow subnormal numbers


@vectorised
def _power_for(q: float) -> Power:
    exponent = q / 2 - 1
    least = LEAST_WEIGHT ** (1 / max(exponent, 1.0))
    return Power(int(exponent), int(exponent % 1 * (1 << PLACES)), least)


@inlined
def _weight(ratio: Any, power: Power) -> Any:
    """A power by products and square roots alone, since `pow` does not vectorise."""
    whole, fraction, least = power
    base = root = if_less(ratio, splat(least), splat(least), ratio)
    weight = base if whole & 1 else splat(1.0)
    while whole > 1:
        whole, base = whole >> 1, base * base
        if whole & 1:
            weight = weight * base
    while fraction:
        root = sqrt(root)
        if fraction >> (PLACES - 1):
            weight = weight * root
        fraction = (fraction << 1) & ((1 << PLACES) - 1)
    return weight


@inlined
def _nearer(leader: tuple[Any, Any], square: Any, label: Any) -> tuple[Any, Any]:
    """In each lane, the least squared distance so far and its site, after one more site."""
    least, owner = leader
    return if_less(square, least, square, least), if_less(square, least, label, owner)


@kernel
def assign(tiles: Tiles, sites: Floats, q: float) -> tuple[Labels, Singles, float, float]:
    """Each sample's nearest site and squared distance d², then (mean d^q)^(1/q) and max d."""
    points, (n, p) = tiles.points, sites.shape
    labels, best = np.empty(len(points) * TILE, np.int32), np.empty(len(points) * TILE, np.float32)
    apart, near = np.empty(n), np.empty((n + 1, p + 2), np.float32)
    top = splat(1e-30)
    for t in range(len(points)):
        least = np.inf
        for i in range(n):
            square = 0.0
            for axis in range(p):
                square += (sites[i, axis] - tiles.centres[t, axis]) ** 2
            apart[i], least = square, min(least, square)
        # No site beyond this squared distance from the tile's centre can be nearest to a sample.
        reach = (np.sqrt(least) + 2 * tiles.radii[t]) ** 2 * (1 + 1e-9)
        count = 0
        for i in range(n):
            if apart[i] <= reach:
                # With c the tile's centre, ‖x − m‖² − ‖x − c‖² is linear in x: one product an
                # axis. Its coefficients are small for near sites, so float32 keeps their digits.
                constant = apart[i]
                for axis in range(p):
                    offset = sites[i, axis] - tiles.centres[t, axis]
                    near[count, axis] = -2 * offset
                    constant += 2 * offset * tiles.centres[t, axis]
                near[count, p], near[count, p + 1] = constant, i
                count += 1
        for axis in range(p + 2):  # An odd count is made even with a copy.
            near[count, axis] = near[count - 1, axis]
        # Two sites by four vectors at a time: each load is used twice, and no sum waits.
        for k in range(0, TILE, 4 * LANES):
            lead_a = lead_b = lead_c = lead_d = (splat(1e30), splat(0.0))
            for i in range(0, count, 2):
                one, two = near[i], near[i + 1]
                a = b = c = d = splat(one[np.uint32(p)])
                e = f = g = h = splat(two[np.uint32(p)])
                for axis in range(p):
                    at = (t * p + axis) * TILE + k
                    v, w = splat(one[np.uint32(axis)]), splat(two[np.uint32(axis)])
                    xa, xb = load(points, at), load(points, at + LANES)
                    xc, xd = load(points, at + 2 * LANES), load(points, at + 3 * LANES)
                    a, b, c, d = a + v * xa, b + v * xb, c + v * xc, d + v * xd
                    e, f, g, h = e + w * xa, f + w * xb, g + w * xc, h + w * xd
                v, w = splat(one[np.uint32(p + 1)]), splat(two[np.uint32(p + 1)])
                lead_a = _nearer(_nearer(lead_a, a, v), e, w)
                lead_b = _nearer(_nearer(lead_b, b, v), f, w)
                lead_c = _nearer(_nearer(lead_c, c, v), g, w)
                lead_d = _nearer(_nearer(lead_d, d, v), h, w)
            at = k
            for squares, label in (lead_a, lead_b, lead_c, lead_d):
                for axis in range(p):
                    step = load(points, (t * p + axis) * TILE + at) - splat(tiles.centres[t, axis])
                    squares = squares + step * step
                squares = if_less(squares, splat(0.0), splat(0.0), squares)
                store(labels, t * TILE + at, label)
                store(best, t * TILE + at, squares)
                top = if_less(top, squares, squares, top)
                at += LANES
    worst = largest(top)
    power = _power_for(q)
    sums = 0.0
    scale = splat(1 / worst)
    for start in range(0, tiles.total, TILE):
        part = splat(0.0)
        for k in range(start, start + TILE, LANES):
            ratio = load(best, k) * scale
            part = part + first(tiles.total - k, ratio * _weight(ratio, power))
        sums += total(part)
    worst = np.sqrt(worst)
    return (
        labels[: tiles.total],
        best[: tiles.total],
        worst * (sums / tiles.total) ** (1 / q),
        worst,
    )


@vectorised
def _objective(
    columns: Singles, start: int, end: int, q: float, state: Floats, work: Singles
) -> float:
    """F = (Σ d^q)^(2/q) at state[0]. Its gradient goes to state[1], its curvatures to state[2].

    F has the C_q-centre as its minimum and, unlike Σ d^q, is nearly quadratic for every q.
    """
    p, stride = columns.shape
    size = end - start
    top = splat(1e-30)
    for axis in range(0, p, 3):  # Three axes to a sweep; the spare ones count for nothing.
        j, k = min(axis + 1, p - 1), min(axis + 2, p - 1)
        x, y, z = splat(state[0, axis]), splat(state[0, j]), splat(state[0, k])
        use_y, use_z = splat(j - axis), splat(k - j)
        for at in range(0, size, LANES):
            dx = x - load(columns, axis * stride + start + at)
            dy = y - load(columns, j * stride + start + at)
            dz = z - load(columns, k * stride + start + at)
            square = dx * dx + use_y * dy * dy + use_z * dz * dz
            square = first(size - at, square + load(work, at) if axis else square)
            store(work, at, square)
            top = if_less(top, square, square, top)
    worst, power = largest(top), _power_for(q)
    scale, sums, weights = splat(1 / worst), splat(1e-30), splat(0.0)
    for at in range(0, size, LANES):
        ratio = load(work, at) * scale
        weight = first(size - at, _weight(ratio, power))
        sums, weights = sums + weight * ratio, weights + weight
        store(work, at, weight)
        store(work, stride + at, weight / (ratio + splat(1e-9)))
    value = worst * total(sums) ** (2 / q)
    factor = 2 * value / (worst * total(sums))
    for axis in range(p):
        x, moment, bend = splat(state[0, axis]), splat(0.0), splat(0.0)
        for at in range(0, size, LANES):
            dx = x - load(columns, axis * stride + start + at)
            moment, bend = moment + load(work, at) * dx, bend + load(work, stride + at) * dx * dx
        state[1, axis] = factor * total(moment)
        state[2, axis] = factor * (total(weights) + (q - 2) * total(bend) / worst)
    return value


@vectorised
def _centre(
    columns: Singles, start: int, end: int, q: float, tolerance: float, state: Floats, work: Singles
) -> None:
    """Move state[0] to the C_q-centre of some columns, by preconditioned conjugate gradients."""
    point, gradient, curvature = state[0], state[1], state[2]
    direction, previous = state[3], state[4]
    p = len(point)
    last_size, last_length = 1.0, 1e-300
    value = _objective(columns, start, end, q, state, work)
    for iteration in range(MOST_ITERATIONS):
        size, change = 1e-300, 0.0
        for a in range(p):
            size += gradient[a] ** 2 / curvature[a]
            change += gradient[a] * (gradient[a] - previous[a]) / curvature[a]
        beta = change / last_size if change > 0 and iteration else 0.0
        slope, bend, square = 0.0, 1e-300, 0.0
        for a in range(p):
            direction[a] = beta * direction[a] - gradient[a] / curvature[a]
            previous[a] = gradient[a]
            slope += direction[a] * gradient[a]
            bend += direction[a] ** 2 * curvature[a]
            square += direction[a] ** 2
        step = -slope / bend
        length = abs(step) * np.sqrt(square)
        for a in range(p):
            point[a] += step * direction[a]
        # Steps shrink geometrically, so the last one need not be checked.
        if length * min(1.0, length / last_length) < tolerance:
            return
        for attempt in range(MOST_TRIALS):
            new_value = _objective(columns, start, end, q, state, work)
            ratio = 0.0  # Of the slope here to the slope where the line began.
            for a in range(p):
                ratio += direction[a] * gradient[a] / slope
            if -SLOPE_SHARE < ratio < SLOPE_SHARE:
                break
            if ratio > 0 and new_value <= value and attempt > 0:  # Short, but a gain.
                break
            taken = step
            step = step / max(1 - ratio, LEAST_SECANT)  # The secant's zero of the slope.
            for a in range(p):
                point[a] += (step - taken) * direction[a]
        value, last_size, last_length = new_value, size, length


@vectorised
def _group(tiles: Tiles, labels: Labels, ends: Labels, places: Labels, columns: Singles) -> None:
    """Sort the samples by label into `columns`, so that cluster i ends at ends[i, -1].

    Neighbours mostly share a label, so each label has four counters that can tick at once.
    """
    for k in range(len(labels)):
        ends[np.uint32(labels[k]), k & 3] += 1
    start = 0
    for i in range(len(ends)):
        for k in range(4):
            ends[i, k], start = start, start + ends[i, k]
    p, stride = columns.shape
    for t in range(len(tiles.points)):
        owners = labels[t * TILE : (t + 1) * TILE]
        mixed = 0  # Not 0 if any two labels differ, found without a branch.
        for k in range(len(owners)):
            mixed |= owners[k] ^ owners[0]
        if len(owners) == TILE and not mixed:
            for k in range(0, TILE, LANES):
                place = ends[owners[0], k // LANES & 3]
                ends[owners[0], k // LANES & 3] += LANES
                for axis in range(p):
                    store(
                        columns,
                        axis * stride + place,
                        load(tiles.points, (t * p + axis) * TILE + k),
                    )
            continue
        for k in range(len(owners)):
            places[k] = ends[np.uint32(owners[k]), k & 3]
            ends[np.uint32(owners[k]), k & 3] += 1
        for axis in range(p):
            for k in range(len(owners)):
                columns[axis, np.uint32(places[k])] = tiles.points[t, axis, k]


@kernel
def centres(tiles: Tiles, labels: Labels, sites: Floats, q: float, tolerance: float) -> Floats:
    """The C_q-centre of each site's samples, searched from the site; NaN where it has none."""
    n, p = sites.shape
    columns = np.empty((p, tiles.total + LANES), np.float32)
    work = np.empty((2, tiles.total + LANES), np.float32)
    for axis in range(p):
        store(columns, axis * columns.shape[1] + tiles.total, splat(0.0))
    ends = np.zeros((n, 4), np.int32)
    _group(tiles, labels, ends, np.empty(TILE, np.int32), columns)
    moved, state = np.empty((n, p)), np.zeros((5, p))
    for i in range(n):
        start = int(ends[i - 1, 3]) if i else ZERO
        end = int(ends[i, 3])
        for axis in range(p):
            state[0, axis] = sites[i, axis] if end > start else np.nan
        if end > start:
            _centre(columns, start, end, q, tolerance, state, work)
        for axis in range(p):
            moved[i, axis] = state[0, axis]
    return moved
