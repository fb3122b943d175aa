"""The worst-case distance against the number of stations, as a small chart to click on."""

from collections.abc import Callable, Sequence

from bokeh.events import Event, Tap
from bokeh.models import BasicTicker, ColumnDataSource, HoverTool
from bokeh.plotting import figure

from minimax.model.design import Design
from minimax.model.units import Unit, titled
from minimax.plots import style


class SizeChart:
    """A click anywhere calls `on_pick` with the index of the design that is nearest in n."""

    def __init__(self, on_pick: Callable[[int], None]) -> None:
        self._on_pick = on_pick
        self._drawn: object = None
        self._sizes: list[int] = []
        self.source = ColumnDataSource(name="size-curve")
        self.figure = plot = figure(
            name="size-curve-chart",
            css_classes=["size-curve"],
            height=200,
            sizing_mode="stretch_width",
            tools="",
            toolbar_location=None,
        )
        self.draw((), Unit("", 1), None)
        plot.xaxis.ticker = BasicTicker(min_interval=1)
        plot.axis.axis_label_text_font_style = "normal"
        plot.line("n", "radius", source=self.source, color=style.STATION, line_width=2)
        dots = plot.scatter(
            "n", "radius", source=self.source, size="size", fill_color="fill", line_color="white"
        )
        tips = [("Stations", "@n"), ("Worst case", "@length")]
        plot.add_tools(HoverTool(renderers=[dots], tooltips=tips))
        plot.on_event(Tap, self._tap)

    def draw(self, designs: Sequence[Design], unit: Unit, opened: Design | None) -> None:
        marked = [design is opened for design in designs]
        if (designs, unit, marked) == self._drawn:
            return
        self._drawn, self._sizes = (designs, unit, marked), [len(d.sites) for d in designs]
        adding = any(len(design.existing) for design in designs)
        self.figure.xaxis.axis_label = "New stations" if adding else "Stations"
        self.figure.yaxis.axis_label = titled("Worst case", unit.symbol)
        self.source.data = {
            "n": self._sizes,
            "radius": [design.radius * unit.factor for design in designs],
            "length": [unit.length(design.radius) for design in designs],
            "size": [16 if mark else 11 for mark in marked],
            "fill": [style.SELECTED if mark else style.STATION for mark in marked],
        }

    def _tap(self, event: Event) -> None:
        if isinstance(event, Tap) and event.x is not None and self._sizes:
            gaps = [abs(size - event.x) for size in self._sizes]
            self._on_pick(gaps.index(min(gaps)))
