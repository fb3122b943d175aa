"""What HiGHS's answers prove, and how a process ends while it is at work."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint

import minimax
from minimax.methods.covering.highs import minimise
from minimax.methods.search.constrained import method
from minimax.methods.workers import Workers


@pytest.mark.parametrize(
    "row, least, bound",
    [([1, 1], 1, 1), ([1, 1], 3, np.inf), ([1e30, 1], 1, -np.inf)],
    ids=["solved", "infeasible", "faulty"],
)
def test_only_an_infeasible_model_has_an_infinite_bound(row, least, bound):
    rule = LinearConstraint(np.array([row], float), lb=least)
    with Workers() as workers:
        assert minimise(np.ones(2), np.ones(2), Bounds(0, 1), [rule], workers).bound == bound


def test_a_choice_among_few_is_proven_however_slow_the_machine(monkeypatch):
    monkeypatch.setattr(method, "PROOF_SECONDS", 1e-9)
    candidates = [[0.1, 0.1], [0.4, 0.6], [0.9, 0.2]]
    found = minimax.design("cube:2", 1, candidates=candidates, goal="mean", effort="quick")
    assert found.optimal and found.sites.tolist() == [[0.4, 0.6]]


def python(script):
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=100, check=False
    )


def test_python_does_not_end_before_a_call_that_was_left_behind():
    ended = python(
        "import time; from minimax.methods import calls\n"
        "calls.start(lambda: (time.sleep(0.3), print('returned')))"
    )
    assert (ended.returncode, ended.stdout) == (0, "returned\n")


def test_the_command_does_not_wait_for_it_and_keeps_its_status():
    ended = python(
        "import sys, time; from minimax import cli; from minimax.methods import calls\n"
        "calls.start(lambda: time.sleep(1000))\n"
        "cli._run = lambda argv: print('kept') or 130\n"
        "sys.exit(cli.main())"
    )
    assert (ended.returncode, ended.stdout) == (130, "kept\n")
