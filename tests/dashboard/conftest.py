from unittest.mock import patch

import pytest

from minimax.dashboard.page import Page
from minimax.dashboard.state.fields import DEFAULTS
from minimax.dashboard.state.store import Store
from tests.dashboard.helpers import QUICK


@pytest.fixture
def store():
    """A store whose searches are quick, with nothing to undo."""
    with patch.dict(DEFAULTS, QUICK | {"effort": "quick"}):
        store = Store()
    yield store
    store.tasks.stop_searches()


@pytest.fixture
def page(store):
    return Page(store)
