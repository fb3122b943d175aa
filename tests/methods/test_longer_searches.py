"""A search with more effort or time begins with the usual one, and so is never worse."""

from itertools import islice

import numpy as np
import pytest

import minimax
from minimax.methods.search.polish import polish
from minimax.methods.search.radius import search
from minimax.methods.workers import Workers
from minimax.model import settings
from tests.common import SHAPES

POINTS = np.random.default_rng(0).uniform(0, 1, (400, 2))
QUESTIONS = {
    "islands": (SHAPES["islands"], {}),
    "simplex": ("simplex:3", {}),
    "mean": (SHAPES["square"], {"goal": "mean", "cover": POINTS}),
}


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    """With so little, the usual search is often unlucky, and so would a second one be."""
    monkeypatch.setattr(search, "STANDARD_WORK", {1: 1e3, 5000: 1e3})
    monkeypatch.setitem(settings.EFFORTS, "thorough", 1.5)


@pytest.mark.parametrize("name", QUESTIONS)
@pytest.mark.parametrize("seed", range(2))
def test_a_thorough_search_is_no_worse_than_the_usual_one(name, seed):
    region, options = QUESTIONS[name]
    usual = minimax.design(region, 11, seed=seed, **options)
    longer = minimax.design(region, 11, seed=seed, effort="thorough", **options)
    assert longer.objective.rank(longer)[-2] <= usual.objective.rank(usual)[-2] * (1 + 1e-9)


@pytest.mark.parametrize("region", ["maldives", "simplex:3", "cube:7"])
@pytest.mark.parametrize("options", [{"time_limit": 3600}, {"effort": "thorough"}])
def test_a_long_search_first_takes_the_usual_ones_very_steps(region, options):
    space = minimax.load_region(region).space

    def first_steps(count, **options):
        with Workers(seconds=options.get("time_limit")) as workers:
            chosen, rng = settings.Settings(n=5, **options), np.random.default_rng(3)
            return list(islice(polish(space, space.sample(5), chosen, rng, workers), count))

    usual = first_steps(60)
    longer = first_steps(len(usual), **options)
    assert len(usual) > 3 and longer[-1].fraction < usual[-1].fraction
    assert np.array_equal([step.sites for step in longer], [step.sites for step in usual])
