"""Two scenarios next to each other: a map of each, and their figures."""

from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn

from minimax.analysis.service import Service, service
from minimax.dashboard.legend import legend
from minimax.dashboard.meeting.work import Work
from minimax.dashboard.ordering import in_order
from minimax.dashboard.view import View, button, html
from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.points import Population
from minimax.model.units import PLAIN, Unit, unit_for
from minimax.plots import map_arrays
from minimax.plots.canvas import Canvas
from minimax.plots.live_map import LiveMap

_CSS = """
table { width: 100%; border-spacing: 0; table-layout: fixed; }
th, td { padding: 3px 12px; text-align: right; border-bottom: 1px solid #dde2e7; }
th { font-weight: 500; }
tbody th, thead th:first-child { text-align: left; font-weight: 400; }
th, .title { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.title { text-align: center; font-size: 17px; }
"""


class Side:
    """One scenario's name and map."""

    def __init__(self, side: str) -> None:
        self.map, self._title = LiveMap(), html()
        self._title.stylesheets = [*self._title.stylesheets, _CSS]
        self._canvas: Canvas | None = None
        # The main map's models are found by name.
        for model in self.map.figure.references():
            model.name = model.name and f"{side}-{model.name}"
        self.map.figure.css_classes = ["scenario-map"]
        self.map.set_unit(PLAIN)  # On so small a map, a scale bar could hide the farthest point.
        self.layout = pn.Column(
            self._title,
            pn.pane.Bokeh(self.map.figure, sizing_mode="stretch_both", margin=0),
            sizing_mode="stretch_both",
            margin=0,
            styles={"min-width": "0", "min-height": "0", "overflow": "hidden"},
        )

    def draw(self, name: str, design: Design, served: Service | None, unit: Unit) -> None:
        if self._canvas is None or self._canvas.region is not design.region:
            self._canvas = Canvas(design.region)
            self.map.set_canvas(self._canvas)
            self.map.set_ground(self._canvas)
        canvas, unit = self._canvas, unit_for(design.region, unit)
        self._title.object = (
            f'<p class="title"><b>{unit.length(design.radius)}</b> · {escape(name)}</p>'
        )
        pending = ["…"] * len(design.network)
        details = {"area": pending, "distance": pending}
        if served is not None:
            details["area"] = [unit.area(area) for area in served.table["area"]]
            details["distance"] = [unit.length(far) for far in served.table["worst_distance"]]
        self.map.draw_rules(canvas, design.brief)
        self.map.draw_stations(map_arrays.network(canvas, design, design.brief) | details)
        self.map.draw("worst", map_arrays.worst_case(canvas, design, unit))


class SideBySide(View):
    """Its maps are made when they are first wanted, so the opening page does not wait for them."""

    def __init__(self, work: Work) -> None:
        super().__init__(work.state)
        self._work = work
        self._sides: list[Side] = []
        self.layout = self._box = pn.Column(
            sizing_mode="stretch_both", margin=0, visible=False, styles={"min-width": "0"}
        )
        self.follow(self._open, "compared", of=work)
        self.follow(self._open, "population", "within", "wanted_unit")

    def _build(self) -> None:
        self._sides = [Side("left"), Side("right")]
        self._legend = html(margin=(4, 0, 4, 0))
        # Room for every row from the start, or the maps would shift when the figures arrive.
        self._figures = html(height=162, css_classes=["scenario-figures"])
        self._figures.stylesheets = [*self._figures.stylesheets, _CSS]
        back = button("Back to the map", partial(in_order, self._work.close), primary=True)
        back.param.update(sizing_mode="fixed", width=150)
        self._box.objects = [
            pn.Row(
                html('<p class="step">Two scenarios, side by side</p>', align="center"),
                back,
                sizing_mode="stretch_width",
                margin=(4, 0),
            ),
            pn.Row(
                *(side.layout for side in self._sides),
                sizing_mode="stretch_both",
                styles={"gap": "12px", "min-height": "0"},
            ),
            self._legend,
            self._figures,
        ]

    def _open(self) -> None:
        state, work = self.state, self._work
        self._box.visible = bool(work.compared)
        if not work.compared:
            state.jobs.forget("side by side")
            return
        if not self._sides:
            self._build()
        pair = {name: work.scenarios[name] for name in work.compared}
        # The population in hand is that of the region on the main map.
        local = all(design.region is state.region for design in pair.values())
        population = state.population if local else None
        self._draw(pair, [None, None])
        state.jobs.submit(
            "side by side",
            partial(_serve, list(pair.values()), population, state.within),
            partial(self._draw, pair),
            self._refuse,
        )

    def _draw(self, pair: dict[str, Design], served: list[Service | None]) -> None:
        unit = self.state.wanted_unit
        for side, (name, design), figures in zip(self._sides, pair.items(), served, strict=True):
            side.draw(name, design, figures, unit)
        fullest = max(pair.values(), key=lambda design: len(set(map_arrays.kinds(design))))
        self._legend.object = legend(fullest.brief, fullest, "")
        self._figures.object = figures_table(pair, served, unit)

    def _refuse(self, error: InputError) -> None:
        self._legend.object = f'<p class="problem" role="alert">{escape(str(error))}</p>'


def _serve(
    designs: list[Design], population: Population | None, within: float | None
) -> list[Service | None]:
    return [service(d, population, within=within if population else None) for d in designs]


def figures_table(pair: dict[str, Design], served: list[Service | None], unit: Unit) -> str:
    """A column for each scenario, and one for how the second differs from the first."""
    designs = list(pair.values())
    units = [unit_for(design.region, unit) for design in designs]
    rows = []

    def add(title: str, values: list[float], *writers: Callable[[float], str]) -> None:
        """`writers` are for the first value, the second and their difference, or for all three."""
        first, second, size = writers if len(writers) == 3 else writers * 3
        gap = values[1] - values[0]
        change = f"{'+' if gap > 0 else '−'}{size(abs(gap))}" if abs(gap) > 1e-9 else "same"
        cells = first(values[0]), second(values[1]), change if units[0] == units[1] else "–"
        rows.append(f"<tr><th>{title}</th><td>{'</td><td>'.join(cells)}</td></tr>")

    lengths = units[0].length, units[1].length, units[1].length
    add("Worst-case distance", [design.radius for design in designs], *lengths)
    add("New stations", [len(design.sites) for design in designs], "{:,}".format)
    if any(len(design.existing) for design in designs):
        add("Existing stations", [len(design.existing) for design in designs], "{:,}".format)
    peopled = [figures for figures in served if figures is not None and figures.people]
    if len(peopled) == 2:
        add("Mean distance a person", [each.mean_distance or 0 for each in peopled], *lengths)
        if (within := peopled[0].within) is not None:
            shares = [100 * (each.share_within or 0) for each in peopled]
            percent, points = "{:.1f} %".format, "{:.1f} points".format
            add(f"People within {units[0].length(within)}", shares, percent, percent, points)
    head = "".join(f"<th>{escape(name)}</th>" for name in ("", *pair, "Difference"))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
