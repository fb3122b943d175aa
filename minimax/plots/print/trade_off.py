"""What a longer worst case buys for people."""

from typing import TYPE_CHECKING

from minimax.analysis.trade_off import Tradeoff
from minimax.model.design import Design
from minimax.model.units import Unit, titled, unit_for
from minimax.plots import style
from minimax.text import counted, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def tradeoff_figure(found: Tradeoff, unit: Unit) -> "Figure":
    """A numbered dot for each design, as in the table, and a square for today's network."""
    from matplotlib.figure import Figure

    first = found.designs[0]
    unit, within = unit_for(first.region, unit), found.within if found.goal == "within" else None

    def place(design: Design) -> tuple[float, float]:
        row = found.row(design)
        height = 100 * row["share_within"] if within else row["mean_distance"] * unit.factor
        return row["radius"] * unit.factor, height

    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes, places = figure.add_subplot(), [place(each) for each in found.designs]
    axes.plot(*zip(*places, strict=True), "o-", color=style.STATION, lw=1)
    labels = [(str(k), at) for k, at in enumerate(places, 1)]
    if found.today:
        axes.plot(*place(found.today), "s", ms=8, mfc=style.EXISTING, mec=style.INK)
        labels.append(("Today", place(found.today)))
    for label, at in labels:
        offset = (6, -11 if within else 5)
        axes.annotate(label, at, offset, textcoords="offset points", size=9, color=style.INK)
    closes = f", {len(first.closed)} closed" * bool(len(first.closed))
    title = f"{first.region.name[:60]}: {counted(len(first.sites), 'new station')}{closes}"
    axes.set_title(printable(title), color=style.INK, parse_math=False)
    axes.set_xlabel(titled("Worst-case distance", unit.symbol))
    axes.set_ylabel(
        f"People within {unit.length(within)} (%)"
        if within
        else titled("Mean distance for a person", unit.symbol)
    )
    axes.margins(0.08)
    axes.grid(color=style.BORDER, alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
