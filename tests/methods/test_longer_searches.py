"""A search with more effort or time begins with the usual one, and so is never worse."""

import threading

import numpy as np
import pytest

import minimax
from minimax.methods.search.radius import search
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
def test_a_longer_search_passes_through_the_usual_design(name, seed):
    region, options = QUESTIONS[name]
    usual = minimax.design(region, 11, seed=seed, **options)
    longer = minimax.design(region, 11, seed=seed, effort="thorough", **options)
    assert longer.objective.rank(longer) <= usual.objective.rank(usual)


@pytest.mark.parametrize("name", ["islands", "simplex"])
def test_a_time_limit_leaves_the_usual_search_as_it_is(name):
    """A limit of an hour is stopped once it has done as well as the usual search, or never is."""
    region, _ = QUESTIONS[name]
    usual, stop, fractions = minimax.design(region, 11, seed=3), threading.Event(), []

    def follow(snapshot):
        fractions.append(snapshot.fraction)
        if snapshot.radius <= usual.radius * (1 + 1e-9):
            stop.set()

    timed = minimax.design(region, 11, seed=3, time_limit=60, progress=follow, stop=stop)
    assert timed.stopped and timed.radius <= usual.radius * (1 + 1e-9)
    assert fractions == sorted(fractions)
