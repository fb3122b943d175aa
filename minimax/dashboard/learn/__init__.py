"""The Learn tab: three short lessons on why the method works."""

from minimax.dashboard.learn.tab import Learn

__all__ = ["Learn"]
