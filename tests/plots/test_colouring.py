"""The classes and categories that stations are coloured by."""

import math

import numpy as np
import pytest

from minimax.plots import style
from minimax.plots.arrays.colouring import MOST_CLASSES, by_categories, by_numbers


@pytest.mark.parametrize(
    ("middle", "spread"), [(0, 1), (12, 4), (3e7, 1e7), (2e-6, 1e-6), (2020, 2)]
)
def test_each_number_has_the_shade_of_the_class_that_holds_it(middle, spread):
    values = np.random.default_rng(0).normal(middle, spread, 200).tolist()
    colouring = by_numbers("Level", values)
    classes = {
        shade: [float(end.replace(",", "")) for end in words.split(" to ")]
        for shade, words in colouring.key
    }
    assert 2 < len(classes) == len(colouring.key) <= MOST_CLASSES
    assert not any("e" in words for _, words in colouring.key)
    for value, fill in zip(values, colouring.fills, strict=True):
        assert classes[fill][0] <= value <= classes[fill][1]


def test_a_few_numbers_are_each_their_own_class_and_a_blank_is_none():
    colouring = by_numbers("Floors", [3, 1, math.nan, 3])
    assert [words for _, words in colouring.key] == ["1", "3", "No value"]
    assert colouring.fills == [style.LEVELS[-1], style.LEVELS[0], style.NO_VALUE, style.LEVELS[-1]]


def test_the_rarest_categories_share_a_colour():
    colouring = by_categories("Owner", [*"abcdefghi", *"cdefghi"])
    assert [words for _, words in colouring.key] == [*"cdefghi", "Other"]
    assert colouring.fills[:3] == [style.OTHER_CATEGORY] * 2 + [colouring.key[0][0]]
