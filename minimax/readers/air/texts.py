"""A long column of text that has few different cells, so that each is looked at only once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from minimax.arrays import Flags, Ints


@dataclass(frozen=True)
class Texts:
    """Each row's cell is `distinct[code]`. Some of `distinct` may be in no row."""

    codes: np.ndarray
    distinct: list[str]

    @classmethod
    def coded(cls, codes: np.ndarray, cells: Iterable[str]) -> "Texts":
        """From each row's index into some cells, which need not differ."""
        index: dict[str, int] = {}
        numbers = [index.setdefault(cell, len(index)) for cell in cells]
        return cls(np.array(numbers, np.min_scalar_type(len(index)))[codes], list(index))

    @classmethod
    def constant(cls, cell: str, count: int) -> "Texts":
        return cls(np.zeros(count, np.uint8), [cell])

    @classmethod
    def joined(cls, parts: Sequence["Texts"]) -> "Texts":
        """One column after another."""
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0, *(len(part.distinct) for part in parts)])
        every = cls.coded(np.arange(starts[-1]), (x for part in parts for x in part.distinct))
        codes = [every.codes[start:][x.codes] for start, x in zip(starts, parts, strict=False)]
        return cls(np.concatenate(codes), every.distinct)

    def take(self, rows: Ints | Flags) -> "Texts":
        return Texts(self.codes[rows], self.distinct)

    def cells(self) -> list[str]:
        return [self.distinct[code] for code in self.codes.tolist()]

    def present(self) -> list[str]:
        """The different cells that some row has."""
        return [self.distinct[code] for code in pd.unique(self.codes).tolist()]

    def mapped(self, change: Callable[[str], str]) -> "Texts":
        return Texts.coded(self.codes, map(change, self.distinct))

    def each(self, measure: Callable[[str], Any], dtype: type = bool) -> np.ndarray:
        """A flag or a number for each row."""
        return np.array([measure(cell) for cell in self.distinct], dtype)[self.codes]


def groups(*keys: np.ndarray) -> tuple[Ints, Ints]:
    """Each row's group among those that agree in some whole numbers, and each group's first row.

    The groups are numbered in the order of their first rows.
    """
    group = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        low = int(key.min(initial=0))
        width = int(key.max(initial=0)) - low + 1
        if (int(group.max(initial=0)) + 1) * width >= 2**62:
            group = pd.factorize(group)[0]
        group *= width
        group += key
        group -= low
    if (group[1:] >= group[:-1]).all():
        # Most files are in order, and a hash table of millions of hours outgrows the CPU's cache.
        is_first = np.ones(len(group), bool)
        is_first[1:] = group[1:] != group[:-1]
        np.cumsum(is_first, out=group)
        group -= 1
        return group, np.flatnonzero(is_first)
    group, found = pd.factorize(group)
    firsts = np.empty(len(found), np.int64)
    firsts[group[::-1]] = np.arange(len(group) - 1, -1, -1)
    return group, firsts


def combined(parts: Sequence[Texts], join: Callable[..., str]) -> Texts:
    """A column whose cells are made from those of several."""
    group, firsts = groups(*(part.codes for part in parts))
    return Texts.coded(group, map(join, *(part.take(firsts).cells() for part in parts)))
