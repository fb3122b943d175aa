"""Grids and interleaved lattices in the unit cube, after He (2017).

A grid has some levels on each axis. A binary code thins it: each axis has a word of bits, and a
point stays if the words of the axes on which its level is odd add up, without carries, to one
chosen word. The checkerboard has the word 1 on every axis, and a plain grid has 0.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import cycle, islice, product, takewhile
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

#: The most bits in a word. Each halves the points.
MOST_BITS = 6
#: The most axes that have a word.
MOST_CODED = 10
#: How far the outer levels may be from the faces, in steps. A plain grid does best with a half.
INSETS = 0.0, 0.1, 0.2, 0.3, 0.45
#: The first guesses: for the axes that have more levels than most, and for the others.
FIRST_INSETS = (0.1, 0.1), (0.0, 0.45), (0.3, 0.3)
#: The most choices of levels that are counted for one code.
CHOICES = 3000
#: How many kinds of lattice are offered as starts.
KEPT = 9

#: A word for each axis.
Code = tuple[int, ...]


class Lattice(NamedTuple):
    levels: tuple[int, ...]
    words: Code
    insets: tuple[float, ...]

    def sites(self, n: int) -> Floats:
        """Those of the chosen word, which is the one with the most points that are at most n."""
        (counts,) = _counts(np.array([self.levels]), self.words)
        word = np.where(counts <= n, counts, 0).argmax()
        # Axis by axis, keeping only the points from which the later axes can still reach the word.
        reachable = [np.arange(len(counts)) == word]
        for levels, own in zip(self.levels[:0:-1], self.words[:0:-1], strict=True):
            reachable.append(
                reachable[-1] | reachable[-1][np.arange(len(counts)) ^ own] & (levels > 1)
            )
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
    sums = np.exp(np.log(levels) @ ~flips) * ~((levels % 2 == 0) @ flips)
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
    coded = tuple(filter(None, words))
    return Lattice((2,) * len(coded), coded, (0.0,) * len(coded)).sites(2 ** len(coded))


def _codes(p: int, n: int, rng: np.random.Generator) -> Iterator[Code]:
    """Unlike codes: first those whose words differ most, as in Hamming's, and then random ones."""
    sizes = [
        (bits, axes)
        for bits in range(1, MOST_BITS + 1)
        for axes in range(bits + 1, min(p, bits + int(np.log2(n)), MOST_CODED) + 1)
    ]
    seen = set()
    for attempt, (bits, axes) in enumerate(sizes * 6):
        order = sorted(range(1, 2**bits), key=lambda x: (x.bit_count() > 1, -x.bit_count()))
        words = list(islice(cycle(order), axes))
        if attempt >= len(sizes):
            words[bits:] = rng.integers(1, 2**bits, axes - bits).tolist()
        corners = _codewords(tuple(words))
        mark = axes, *sorted(corners.sum(axis=1))
        if corners.any(axis=0).all() and mark not in seen:
            seen.add(mark)
            yield *words, *[0] * (p - axes)


def _levels(words: Code, n: int, rng: np.random.Generator) -> Ints:
    """Rows of levels, none very uneven, with which a code has at most n points."""
    p, coded = len(words), np.array(words) > 0
    usual = (n * 2.0 ** max(words).bit_length()) ** (1 / p)
    ranges = [range(max(1 + c, int(usual / 2.2)), int(usual * (1.2 + 0.7 * c)) + 2) for c in coded]
    if prod(map(len, ranges)) <= CHOICES:
        levels = np.array(list(product(*ranges)))
    else:
        wanted = usual * np.exp(rng.normal(0, 0.3, (CHOICES, p))) * np.where(coded, 1.15, 0.85)
        levels = np.maximum(wanted.round().astype(np.int64), 1 + coded)
    for word in set(words):  # Axes with the same word are alike.
        alike = np.array(words) == word
        levels[:, alike] = np.sort(levels[:, alike], axis=1)
    levels = levels[np.unique(levels @ rng.integers(2**40, size=p), return_index=True)[1]]
    return levels[_counts(levels, words).min(axis=1) <= n]


def _thinnest(
    words: Code, levels: Ints, insets: tuple[float, float], rng: np.random.Generator
) -> Iterator[tuple[float, Lattice]]:
    """The lattices with the smallest cells, each with its radius far from the faces."""
    p, coded, corners = len(words), np.array(words) > 0, _codewords(words)
    many = levels > np.exp(np.log(levels[:, coded]).mean(axis=1, keepdims=True)) + 1e-9
    inset = np.where(coded, np.where(many, *insets), 0.5)
    steps = 1 / (levels - 1 + 2 * inset)
    # A small cell is not enough: it must not be long and thin either.
    size = np.log(steps).mean(axis=1) + 0.2 * np.log(steps * np.where(coded, 1, 0.6)).var(axis=1)
    axes, starts = np.eye(coded.sum()), rng.random((16, coded.sum()))
    normals = np.r_[axes, -axes]
    for row in np.argsort(size, kind="stable")[: max(3, 300 // p**2)]:
        sides = steps[row, coded]
        cell = Walls(normals, np.concatenate([sides, 0 * sides]), False)
        across = climb(cell, corners * sides, starts * sides).distance.max()
        radius = np.sqrt(across**2 + np.square(steps[row, ~coded]).sum() / 4)
        yield radius, Lattice(tuple(levels[row].tolist()), words, tuple(inset[row].tolist()))


def _unlike(scored: Iterable[tuple[float, Lattice]], most: int) -> list[tuple[float, Lattice]]:
    """The best ones. Those with one radius are the same points by another name."""
    return sorted({round(radius, 9): lattice for radius, lattice in scored}.items())[:most]


def best_lattices(
    space: AscentSpace, n: int, tries: int, rng: np.random.Generator, workers: Workers
) -> list[Floats]:
    """The sites of some unlike lattices of at most n points, about the best first.

    All are ranked by the gaps of one cell. The best `tries` are built, and judged in the space.
    """
    p = space.dimension
    grid = best_grid(p, n)
    starts = space.starts(grid.sites(n)[:1], 48, rng)
    starts[::2] = space.sample(24, rng)

    def judged(lattice: Lattice) -> tuple[float, Lattice]:
        workers.check()
        return float(space.peaks(space.project(lattice.sites(n)), starts).distance.max()), lattice

    def inset(best: tuple[float, Lattice]) -> tuple[float, Lattice]:
        """The best inset for all axes, and then for those with each number of levels."""
        levels, words, _ = best[1]
        kinds = sorted({m for m, word in zip(levels, words, strict=True) if word})
        for some in [kinds] * bool(kinds) + [[m] for m in kinds if len(kinds) > 1]:
            for value in () if workers.late else INSETS:
                insets = np.where(np.isin(levels, some), value, best[1].insets)
                best = min(best, judged(Lattice(levels, words, tuple(insets.tolist()))))
        return best

    codes = {words: _levels(words, n, rng) for words in islice(_codes(p, n, rng), tries)}
    built = [judged(grid)]
    for insets in takewhile(lambda _: not workers.late, FIRST_INSETS):
        cells = (x for words in codes for x in _thinnest(words, codes[words], insets, rng))
        built += [judged(lattice) for _, lattice in _unlike(cells, tries)]
    # Of those that differ only in their insets, the best.
    built = _unlike({x[1][:2]: x for x in sorted(built, reverse=True)}.values(), tries // 3)
    return [space.project(x.sites(n)) for _, x in _unlike(map(inset, built), KEPT)]


def with_spare_sites(space: Space, sites: Floats, n: int, workers: Workers) -> Floats:
    """The sites, and as many more as make n, in the widest gaps."""
    rng = np.random.default_rng(0)
    while (spare := n - len(sites)) > 0:
        workers.check()
        if isinstance(space, AscentSpace):
            widths, gaps = space.peaks(sites, space.starts(sites, 64 + 2 * spare, rng))[:2]
        else:
            assert isinstance(space, Polygon | Finite)
            gaps, widths = space.far_points(sites)
        least = 0.9 * widths.max()
        added: list[Floats] = []
        while len(added) < spare and (not added or widths.max() > least):
            added.append(gaps[widths.argmax()])
            widths = np.minimum(widths, np.linalg.norm(gaps - added[-1], axis=1))
        sites = np.vstack([sites, space.project(np.array(added))])
    return sites
