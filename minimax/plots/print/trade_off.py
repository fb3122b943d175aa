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
    unit, objective = unit_for(first.region, unit), found.objective

    def place(design: Design) -> tuple[float, float]:
        return design.radius * unit.factor, objective.charted(objective.value(design), unit)

    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes, places = figure.add_subplot(), [place(each) for each in found.designs]
    axes.plot(*zip(*places, strict=True), "o-", color=style.STATION, lw=1)
    labels = [(str(k), at) for k, at in enumerate(places, 1)]
    if found.today:
        axes.plot(*place(found.today), "s", ms=8, mfc=style.EXISTING, mec=style.INK)
        labels.append(("Today", place(found.today)))
    for label, at in labels:
        offset = (6, -11 if objective.higher_is_better else 5)
        axes.annotate(label, at, offset, textcoords="offset points", size=9, color=style.INK)
    title = f"{first.region.name[:60]}: {counted(len(first.sites), 'new station')}"
    if len(first.closed):
        title += f", {len(first.closed)} closed"
    axes.set_title(printable(title), color=style.INK, parse_math=False)
    axes.set_xlabel(titled("Worst-case distance", unit.symbol))
    axes.set_ylabel(objective.axis_title(unit))
    axes.margins(0.08)
    axes.grid(color=style.BORDER, alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
