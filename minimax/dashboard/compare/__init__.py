"""The Compare tab: the paper's Figure 1 for the current region."""

from minimax.dashboard.compare.tab import Compare

__all__ = ["Compare"]
