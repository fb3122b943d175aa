"""The table of stations and whom they serve, and the downloads."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from minimax.dashboard.downloads import Downloads, file_stem
from minimax.dashboard.meeting.served import People, Served
from minimax.dashboard.state import State
from minimax.dashboard.table import Table
from minimax.dashboard.view import View, when_shown
from minimax.plots.map_arrays import kinds, short_names
from minimax.writers import export

TABLES = {"csv": "CSV", "xlsx": "Excel", "geojson": "GeoJSON", "gpkg": "GeoPackage", "kml": "KML"}
PICTURES = {"png": "PNG", "svg": "SVG", "pdf": "PDF"}

Column = dict[str, Any]


class Stations(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.served = Served(state)
        self.people = People(state, self.served)
        self.table = Table(
            sizing_mode="stretch_both", min_height=130, margin=0, css_classes=["stations"]
        )
        self.table.link(state, picked="selected")
        self._downloads = Downloads(state.jobs, self._file, sizing_mode="stretch_width", margin=0)
        self.layout = pn.Column(
            when_shown(self.people.layout),
            self.table,
            self._downloads,
            sizing_mode="stretch_both",
            margin=(10, 0, 0, 0),
            styles={"min-height": "min-content"},
        )
        self.follow(self._fill, "design", "table", "wanted_unit", "population")
        self.follow(self._fill, "figures", "problem", of=self.served)
        self.follow(self._reveal, "design", "running", "selected", "looking_back")

    def _reveal(self) -> None:
        state = self.state
        self.table.picked = state.selected
        # Otherwise the table would describe other stations than those on the map.
        self.layout.visible = not (state.design is None or state.running or state.looking_back)

    def _fill(self) -> None:
        state, design = self.state, self.state.design
        if design is None:
            self._downloads.rows = []
            return
        region, status = design.region, kinds(design)
        # The side panel has room for six columns, and a planner wants the coordinates least.
        crowded = set(status) != {"new"} or state.population is not None
        axes = ["Longitude", "Latitude"] if region.on_earth else region.axes
        columns = [_column("Station", short_names(design), None)]
        if crowded:
            columns.append(_column("Status", status, None))
        for axis, values in zip(axes, design.network.T.tolist(), strict=True):
            columns.append(_column(axis, values, 4, wide=crowded))
        if region.outline is not None:
            columns += self._service_columns()
        caption = "Stations" if region.outline is None else "Who is served?"
        self.table.param.update(columns=columns, caption=caption)
        possible = export.formats_for(region)
        self._downloads.rows = [
            [title, [[kind, label] for kind, label in formats.items() if kind in possible]]
            for title, formats in (("Download the stations", TABLES), ("or the map", PICTURES))
            if formats.keys() & possible
        ]

    def _service_columns(self) -> list[Column]:
        """They are there before their figures, so that the table keeps its shape over an edit."""
        state, figures = self.state, self.served.figures
        unit, count = state.unit, len(state.design.network)
        # The state's table has fewer columns, but is ready sooner.
        table = state.table if figures is None else figures.table

        def values(name: str, factor: float) -> list[Any]:
            if table is None or name not in table:
                return ["–" if self.served.problem else "…"] * count
            return [v * factor if math.isfinite(v) else "–" for v in table[name].tolist()]

        decimals = 1 if state.design.radius * unit.factor >= 10 else 3
        columns = [
            _column(
                "Area",
                values("area", unit.factor**2),
                0 if state.design.region.area * unit.factor**2 >= 100 * count else 3,
                unit=unit.area_symbol,
                about="The area that is nearer to this station than to any other",
            ),
            _column(
                "Worst",
                values("worst_distance", unit.factor),
                decimals,
                unit=unit.symbol,
                about="The distance to the farthest point that this station serves",
            ),
            _column(
                "If closed",
                values("radius_if_closed", unit.factor),
                decimals,
                unit=unit.symbol,
                about="The whole network’s worst-case distance without this station",
            ),
        ]
        if state.population is not None:
            about = "The people who are nearer to this station than to any other"
            columns.append(_column("People", values("people", 1), 0, about=about))
        return columns

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        design = self.state.design
        name = f"{file_stem(design.region)}-{len(design.network)}-stations.{kind}"
        return name, partial(export.encode_design, design, kind, unit=self.state.unit)


def _column(title: str, values: list[Any], decimals: int | None, **more: Any) -> Column:
    return {"title": title, "values": values, "decimals": decimals, **more}
