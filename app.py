"""The dashboard, for `panel serve app.py`."""

from minimax.dashboard import build

build().servable()
