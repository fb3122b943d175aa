"""The table of stations and whom they serve, and the downloads."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from minimax.dashboard.panels.people_figures import PeopleFigures
from minimax.dashboard.runtime.workarounds import when_shown
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View
from minimax.dashboard.widgets.downloads import Downloads, file_stem
from minimax.dashboard.widgets.sortable_table import SortableTable
from minimax.model.design import Design
from minimax.plots.map_arrays import kinds, short_names
from minimax.writers import export

TABLES = {"csv": "CSV", "xlsx": "Excel", "geojson": "GeoJSON", "gpkg": "GeoPackage", "kml": "KML"}
PICTURES = {"png": "PNG", "svg": "SVG", "pdf": "PDF"}

Column = dict[str, Any]


class Stations(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.people = PeopleFigures(store)
        self.table = SortableTable(
            sizing_mode="stretch_both", min_height=130, margin=0, css_classes=["stations"]
        )
        self.bind(self.table, "picked", "selected")
        self._downloads = Downloads(store.tasks, self._file)
        self.layout = pn.Column(
            when_shown(self.people.layout),
            self.table,
            self._downloads,
            sizing_mode="stretch_both",
            margin=(10, 0, 0, 0),
            styles={"min-height": "min-content"},
        )
        self.follow(self._fill, "design", "wanted_unit", "population")
        self.follow(self._fill, "table", "service", of=store.figures)
        self.follow(self._fill, "error", of=store.figures.task)
        self.follow(self._reveal, "design", "looking_back")
        self.follow(self._reveal, "running", of=store.search)

    def _reveal(self) -> None:
        store = self.store
        # Otherwise the table would describe other stations than those on the map.
        self.layout.visible = not (
            store.design is None or store.search.running or store.looking_back
        )

    def _fill(self) -> None:
        store, design = self.store, self.store.design
        if design is None:
            self._downloads.rows = []
            return
        region, status = design.region, kinds(design)
        # The side panel has room for six columns, and a planner wants the coordinates least.
        crowded = set(status) != {"new"} or store.population is not None
        axes = ["Longitude", "Latitude"] if region.on_earth else region.axes
        columns = [_column("Station", short_names(design), None)]
        if region.on_earth:
            ready = store.figures.table is not None
            places = design.places_in(store.unit)[:-1] if ready else ["…"] * len(status)
            columns.append(_column("Place", places, None))
        if crowded:
            columns.append(_column("Status", status, None))
        for axis, values in zip(axes, design.network.T.tolist(), strict=True):
            columns.append(_column(axis, values, 4, wide=crowded or region.on_earth))
        if region.outline is not None:
            columns += self._service_columns(design)
        caption = "Stations" if region.outline is None else "Who is served?"
        self.table.param.update(columns=columns, caption=caption)
        possible = export.formats_for(region)
        self._downloads.rows = [
            [title, [[kind, label] for kind, label in formats.items() if kind in possible]]
            for title, formats in (("Download the stations", TABLES), ("or the map", PICTURES))
            if formats.keys() & possible
        ]

    def _service_columns(self, design: Design) -> list[Column]:
        """They are there before their figures, so that the table keeps its shape over an edit."""
        store, figures = self.store, self.store.figures.service
        unit, count = store.unit, len(design.network)
        # The plain table has fewer columns, but is ready sooner.
        table = store.figures.table if figures is None else figures.table

        def values(name: str, factor: float) -> list[Any]:
            if table is None or name not in table:
                return ["–" if store.figures.task.error else "…"] * count
            return [v * factor if math.isfinite(v) else "–" for v in table[name].tolist()]

        decimals = 1 if design.radius * unit.factor >= 10 else 3
        columns = [
            _column(
                "Area",
                values("area", unit.factor**2),
                0 if design.region.area * unit.factor**2 >= 100 * count else 3,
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
        if store.population is not None:
            about = "The people who are nearer to this station than to any other"
            columns.append(_column("People", values("people", 1), 0, about=about))
        return columns

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        design = self.store.design
        assert design is not None
        name = f"{file_stem(design.region.name)}-{len(design.network)}-stations.{kind}"
        return name, partial(
            export.encode_design, design, kind, self.store.unit, self.store.brief.used_population
        )


def _column(title: str, values: list[Any], decimals: int | None, **more: Any) -> Column:
    return {"title": title, "values": values, "decimals": decimals, **more}
