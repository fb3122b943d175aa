"""The miniMaxPro tab: a minimax design before and after its projections are spread."""
