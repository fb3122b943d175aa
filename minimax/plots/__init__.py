"""Figures, and the arrays behind them, as pure functions of regions and designs."""
