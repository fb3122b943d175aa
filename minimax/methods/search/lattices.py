"""Grids and interleaved lattices in the unit cube, after He (2017).

A grid has some levels on each axis. A binary code thins it: each axis has a word of bits, and a
point stays if the words of the axes on which its level is odd add up, without carries, to one
chosen word. The checkerboard has the word 1 on every axis, and a plain grid has 0.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import cycle, islice, product
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.linalg import hadamard

from minimax.arrays import Floats, Ints
from minimax.kernels.climb import Walls, climb
from minimax.methods.workers import Workers
from minimax.spaces.ascent import AscentSpace
from minimax.spaces.finite import Finite
from minimax.spaces.polygon import Polygon
from minimax.spaces.space import Space

#: Chosen: the most bits in a word, of which each halves the points, and the most axes with a word.
MOST_BITS = 6
MOST_CODED = 10
#: Tuned: how many codes are tried of each size. All but the first are random.
CODES_PER_SIZE = 6
#: Tuned: how far the outer levels may be from the faces, in steps. A plain grid does best with 0.5.
INSETS = 0.0, 0.1, 0.2, 0.3, 0.45
#: Tuned: the first guesses, for the axes that have more levels than most and for the others.
FIRST_INSETS = (0.1, 0.1), (0.0, 0.45), (0.3, 0.3)

#: Tuned: an axis has at least the usual number of levels over the first of these. It has at most
#: about the second times that number, or the third if it has a word.
FEWER_LEVELS, MORE_LEVELS, MORE_CODED_LEVELS = 2.2, 1.2, 1.9
#: Chosen: the most choices of levels that are counted for one code.
CHOICES = 3000
#: Tuned: where there are more, they are drawn log-normally with this deviation, round these
#: multiples of the usual number for an axis with a word and for one without.
LEVEL_DEVIATION = 0.3
CODED_LEVELS, PLAIN_LEVELS = 1.15, 0.85

#: Tuned: in ranking cells by size, the penalty on the variance of their sides' logarithms. For
#: that, the side along an axis with no word is scaled by the second.
UNEVEN_PENALTY = 0.2
PLAIN_SIDE = 0.6
#: Tuned: for each code, CELL_WORK / p² cells are measured, but at least FEWEST_CELLS.
CELL_WORK, FEWEST_CELLS = 300, 3
#: Tuned: the climbs that measure one cell, and those that measure a lattice in the space.
CELL_CLIMBS, LATTICE_CLIMBS = 16, 48
#: Tuned: one in so many of the lattices that are built has its insets fitted.
FITTED_ONE_IN = 3
#: Chosen: radii that agree to this many decimals are the same.
DECIMALS = 9

#: Tuned: gaps for spare sites are sought by so many climbs, and so many more for each spare site.
#: They are sought anew once none is left with this share of the widest's width.
SPARE_CLIMBS, CLIMBS_PER_SPARE = 64, 2
WIDE_SHARE = 0.9

#: A word for each axis.
Code = tuple[int, ...]


class Lattice(NamedTuple):
    """An interleaved lattice in the unit cube.

    Each axis has a number of levels, a word of the code, and an inset: how far its outer levels
    are from the faces, in steps between levels.
    """

    levels: tuple[int, ...]
    words: Code
    insets: tuple[float, ...]

    def sites(self, n: int) -> Floats:
        """The points whose words add up to one word: the word that keeps the most, up to n."""
        (counts,) = _counts(np.array([self.levels]), self.words)
        word = np.where(counts <= n, counts, 0).argmax()
        # Axis by axis, keeping only the points from which the later axes can still reach the word.
        reachable = [np.arange(len(counts)) == word]
        for levels, own in zip(self.levels[:0:-1], self.words[:0:-1], strict=True):
            later = reachable[-1]
            if levels > 1:
                reachable.append(later | later[np.arange(len(counts)) ^ own])
            else:
                reachable.append(later)
        points, sums = np.zeros((1, 0)), np.zeros(1, np.int64)
        for levels, own, inset in zip(*self, strict=True):
            longer = sums[:, None] ^ own * (np.arange(levels) % 2)
            rows, level = np.nonzero(reachable.pop()[longer])
            inset = inset if own and levels > 1 else 0.5
            points = np.column_stack([points[rows], (level + inset) / (levels - 1 + 2 * inset)])
            sums = longer[rows, level]
        return points


@cache
def _signs(bits: int) -> Floats:
    return np.asarray(hadamard(2**bits), float)


def _counts(levels: Ints, words: Code) -> Floats:
    """For each row of levels, how many points add up to each word, by a Walsh transform."""
    signs = _signs(max(words).bit_length())
    flips = signs[:, words].T < 0
    # Along an axis that flips the sign, an even number of levels cancels, and an odd one leaves 1.
    cancelled = (levels % 2 == 0) @ flips
    sums = np.where(cancelled, 0.0, np.exp(np.log(levels) @ ~flips))
    return (sums @ signs / len(signs)).round()


@cache
def best_levels(p: int, n: int) -> tuple[int, ...]:
    """The levels of the grid of at most n points whose radius, √Σ 1/(4 m²), is the least."""
    if p == 1:
        return (n,)
    # The first axis has the fewest levels.
    fewest = range(1, int(n ** (1 / p) + 1e-9) + 1)
    grids = ((m, *best_levels(p - 1, n // m)) for m in fewest)
    return min(grids, key=lambda levels: sum(m**-2 for m in levels))


def best_grid(p: int, n: int) -> Lattice:
    return Lattice(best_levels(p, n), (0,) * p, (0.5,) * p)


def _codewords(words: Code) -> Floats:
    """The corners of one cell of the grid that stay, on the axes that have a word."""
    coded = tuple(word for word in words if word)
    return Lattice((2,) * len(coded), coded, (0.0,) * len(coded)).sites(2 ** len(coded))


def _codes(p: int, n: int, rng: np.random.Generator) -> Iterator[Code]:
    """Distinct codes: first those whose words differ most, as in Hamming's, then random ones."""
    sizes = [
        (bits, axes)
        for bits in range(1, MOST_BITS + 1)
        for axes in range(bits + 1, min(p, bits + int(np.log2(n)), MOST_CODED) + 1)
    ]
    seen = set()
    for attempt, (bits, axes) in enumerate(sizes * CODES_PER_SIZE):
        order = sorted(range(1, 2**bits), key=lambda x: (x.bit_count() > 1, -x.bit_count()))
        words = list(islice(cycle(order), axes))
        if attempt >= len(sizes):
            words[bits:] = rng.integers(1, 2**bits, axes - bits).tolist()
        corners = _codewords(tuple(words))
        # Codes with the same weight distribution count as one.
        signature = axes, *sorted(corners.sum(axis=1))
        if corners.any(axis=0).all() and signature not in seen:
            seen.add(signature)
            yield *words, *[0] * (p - axes)


def _levels(words: Code, n: int, rng: np.random.Generator) -> Ints:
    """Rows of levels, none very uneven, with which a code has at most n points."""
    p = len(words)
    coded = np.array(words) > 0
    usual = (n * 2.0 ** max(words).bit_length()) ** (1 / p)
    fewest = int(usual / FEWER_LEVELS)
    plain_range = range(max(1, fewest), int(usual * MORE_LEVELS) + 2)
    coded_range = range(max(2, fewest), int(usual * MORE_CODED_LEVELS) + 2)
    ranges = [coded_range if word else plain_range for word in words]
    if prod(map(len, ranges)) <= CHOICES:
        levels = np.array(list(product(*ranges)))
    else:
        noise = np.exp(rng.normal(0, LEVEL_DEVIATION, (CHOICES, p)))
        wanted = usual * noise * np.where(coded, CODED_LEVELS, PLAIN_LEVELS)
        levels = np.maximum(wanted.round().astype(np.int64), np.where(coded, 2, 1))
    for word in set(words):  # Axes with the same word are alike.
        alike = np.array(words) == word
        levels[:, alike] = np.sort(levels[:, alike], axis=1)
    hashes = levels @ rng.integers(2**40, size=p)
    levels = levels[np.unique(hashes, return_index=True)[1]]
    return levels[_counts(levels, words).min(axis=1) <= n]


def _smallest_cells(
    words: Code, levels: Ints, insets: tuple[float, float], rng: np.random.Generator
) -> Iterator[tuple[float, Lattice]]:
    """The lattices with the smallest cells, each with its radius far from the faces."""
    p = len(words)
    coded = np.array(words) > 0
    corners = _codewords(words)
    many = levels > np.exp(np.log(levels[:, coded]).mean(axis=1, keepdims=True)) + 1e-9
    inset = np.where(coded, np.where(many, *insets), 0.5)
    steps = 1 / (levels - 1 + 2 * inset)
    # A small cell is not enough: it must not be long and thin either.
    unevenness = np.log(steps * np.where(coded, 1, PLAIN_SIDE)).var(axis=1)
    size = np.log(steps).mean(axis=1) + UNEVEN_PENALTY * unevenness
    starts = rng.random((CELL_CLIMBS, coded.sum()))
    axes = np.eye(coded.sum())
    normals = np.r_[axes, -axes]
    for row in np.argsort(size, kind="stable")[: max(FEWEST_CELLS, CELL_WORK // p**2)]:
        sides = steps[row, coded]
        cell = Walls(normals, np.concatenate([sides, 0 * sides]), False)
        across = climb(cell, corners * sides, starts * sides).distance.max()
        radius = np.sqrt(across**2 + np.square(steps[row, ~coded]).sum() / 4)
        yield radius, Lattice(tuple(levels[row].tolist()), words, tuple(inset[row].tolist()))


def _best_distinct(
    scored: Iterable[tuple[float, Lattice]], most: int
) -> list[tuple[float, Lattice]]:
    """The best lattices, one for each radius: those that share one have the same points."""
    return sorted({round(radius, DECIMALS): lattice for radius, lattice in scored}.items())[:most]


def best_lattices(
    space: AscentSpace, n: int, tries: int, rng: np.random.Generator, workers: Workers
) -> list[Floats]:
    """The sites of some distinct lattices of at most n points, about the best first.

    All are ranked by the gaps of one cell. The best `tries` are built, and judged in the space.
    """
    p = space.dimension
    grid = best_grid(p, n)
    starts = space.starts(grid.sites(n)[:1], LATTICE_CLIMBS, rng)
    starts[::2] = space.sample(LATTICE_CLIMBS // 2, rng)

    def judged(lattice: Lattice) -> tuple[float, Lattice]:
        workers.check()
        return float(space.peaks(space.project(lattice.sites(n)), starts).distance.max()), lattice

    def fit_insets(best: tuple[float, Lattice]) -> tuple[float, Lattice]:
        """The best inset for all axes, and then for those with each number of levels."""
        levels, words, _ = best[1]
        kinds = sorted({m for m, word in zip(levels, words, strict=True) if word})
        groups = [kinds] if kinds else []
        if len(kinds) > 1:
            groups += [[m] for m in kinds]
        for some in groups:
            if workers.late:
                break
            for value in INSETS:
                insets = np.where(np.isin(levels, some), value, best[1].insets)
                best = min(best, judged(Lattice(levels, words, tuple(insets.tolist()))))
        return best

    codes = {words: _levels(words, n, rng) for words in islice(_codes(p, n, rng), tries)}
    built = [judged(grid)]
    for insets in FIRST_INSETS:
        if workers.late:
            break
        cells = (x for words in codes for x in _smallest_cells(words, codes[words], insets, rng))
        built += [judged(lattice) for _, lattice in _best_distinct(cells, tries)]
    # Of those that differ only in their insets, the best.
    best_of_kind = {}
    for radius, lattice in sorted(built, reverse=True):
        best_of_kind[lattice.levels, lattice.words] = radius, lattice
    fitted = map(fit_insets, _best_distinct(best_of_kind.values(), tries // FITTED_ONE_IN))
    return [space.project(lattice.sites(n)) for _, lattice in _best_distinct(fitted, tries)]


def with_spare_sites(space: Space, sites: Floats, n: int, workers: Workers) -> Floats:
    """The sites, and as many more as make n, in the widest gaps."""
    rng = np.random.default_rng(0)
    while len(sites) < n:
        workers.check()
        spare = n - len(sites)
        if isinstance(space, AscentSpace):
            starts = space.starts(sites, SPARE_CLIMBS + CLIMBS_PER_SPARE * spare, rng)
            peaks = space.peaks(sites, starts)
            gaps, widths = peaks.point, peaks.distance
        else:
            assert isinstance(space, Polygon | Finite)
            gaps, widths = space.far_points(sites)
        least = WIDE_SHARE * widths.max()
        added: list[Floats] = []
        while len(added) < spare and (not added or widths.max() > least):
            added.append(gaps[widths.argmax()])
            widths = np.minimum(widths, np.linalg.norm(gaps - added[-1], axis=1))
        sites = np.vstack([sites, space.project(np.array(added))])
    return sites
