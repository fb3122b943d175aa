"""Drives the dashboard's store and views without a browser."""

import html
import re

import pytest

from minimax.dashboard.data.origins import Origins
from minimax.dashboard.data.plan_layers import moved_to
from minimax.dashboard.state import searches
from minimax.dashboard.state.display import Mode
from minimax.dashboard.widgets.shell import PARTS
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
    store.commit(moved_to(store.plan, region, Origins()).plan, "change the region")


def open_plan(store, plan):
    store.open(lambda: plan, "open a plan", lambda: None, pytest.fail)
    settle(store)


def do(page, view, action, *values, wait=True):
    """Act as the browser would, on a view that is on show."""
    assert page.view(view), f"{view} is not on show"
    page.act({"view": view, "action": action, "values": values, "number": 0})
    if wait:
        settle(page.store)
    assert "the server’s log" not in page.store.notice.words


def markup(page, *parts):
    page.refresh()
    return " ".join(" ".join(page.shell.showing[part] for part in parts or PARTS).split())


def text(page, *parts):
    """What some parts of the page say."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup(page, *parts))).split())


def upload(page, content, name="file.csv", role=None):
    """Begin to add a file, in the role that the page suggests unless one is given."""
    page.uploads.load({name: content})
    settle(page.store)
    if role:
        do(page, "DataForm", "choose_role", role)


def load(page, content, name="file.csv", role=None):
    upload(page, content, name, role)
    do(page, "DataForm", "use")
    assert page.store.mode is Mode.ASK, text(page, "summary")


def drawn(page, layer):
    return page.map_view.map.sources[layer].data


def pick(page, key):
    page.view("RegionPanel").pick(key)
    settle(page.store)
