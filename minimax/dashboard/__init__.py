"""The Panel dashboard: one store for each browser tab, and views that watch it."""

from minimax.dashboard.page import TITLE, build

__all__ = ["TITLE", "build"]
