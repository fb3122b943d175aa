"""The miniMaxPro tab: a minimax design before and after its projections are spread."""

from minimax.dashboard.projections.tab import Projections

__all__ = ["Projections"]
