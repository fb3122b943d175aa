"""How each goal is pursued."""

from collections.abc import Callable
from typing import Any

from minimax.model.design import Design
from minimax.model.goal import FewestSites, Goal, WorstCase
from minimax.solve.driver import drive
from minimax.solve.fewest import fewest
from minimax.solve.request import Request


def _shortest_worst_case(goal: WorstCase, request: Request) -> Design:
    return drive(request, request.settings(goal.n))


SOLVERS: dict[type[Goal], Callable[[Any, Request], Design]] = {
    WorstCase: _shortest_worst_case,
    FewestSites: fewest,
}


def solve(request: Request) -> Design:
    return SOLVERS[type(request.goal)](request.goal, request)
