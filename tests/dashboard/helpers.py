"""Drives the dashboard's store and views without a browser."""

import panel as pn
import pytest

from minimax.dashboard.data.plan_layers import moved_to
from minimax.dashboard.state import searches
from tests.common import until

QUICK = {"n": 4, "samples": 2000, "particles": 2, "iterations": 5, "post_iterations": 5}


def poll_until(store, condition):
    until(condition, store.tasks.poll)


def settle(store):
    poll_until(store, lambda: not store.tasks.busy)


def run(store):
    searches.run(store)
    settle(store)


def go_to(store, region):
    store.commit(moved_to(store.plan, region, store.origins), "change the region")


def open_plan(store, plan):
    store.open(lambda: plan, "open a plan", lambda: None, pytest.fail)
    settle(store)


def markup(view):
    return "".join(pane.object for pane in view.layout.select(pn.pane.HTML) if pane.visible)
