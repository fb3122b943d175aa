"""The table of stations, and the downloads."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from minimax import export
from minimax.dashboard.downloads import Downloads
from minimax.dashboard.state import State
from minimax.dashboard.table import Table
from minimax.dashboard.view import View
from minimax.plots.layers import short_names

TABLES = {"csv": "CSV", "xlsx": "Excel", "geojson": "GeoJSON", "gpkg": "GeoPackage", "kml": "KML"}
PICTURES = {"png": "PNG", "svg": "SVG", "pdf": "PDF"}


class Stations(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._table = Table(sizing_mode="stretch_both", margin=0)
        self._table.link(state, picked="selected")
        self._downloads = Downloads(state.jobs, self._file, sizing_mode="stretch_width", margin=0)
        self.layout = pn.Column(
            self._table,
            self._downloads,
            sizing_mode="stretch_both",
            min_height=190,
            margin=(10, 0, 0, 0),
        )
        self.follow(self._fill, "design", "wanted_unit")
        self.follow(self._reveal, "design", "running")

    def _reveal(self) -> None:
        self._table.picked = self.state.selected
        # During a run the table would describe other stations than those on the map.
        self.layout.visible = self.state.design is not None and not self.state.running

    def _fill(self) -> None:
        state = self.state
        if state.design is None:
            self._downloads.rows = []
            return
        unit, sites = state.unit, state.design.sites
        axes = ["Longitude", "Latitude"] if state.region.on_earth else state.region.axes
        columns: list[tuple[str, list[Any], int | None]] = [
            ("Station", short_names(state.design), None),
            *((axis, values, 4) for axis, values in zip(axes, sites.T.tolist(), strict=True)),
        ]
        if "area" in state.table:
            areas = state.table["area"].to_numpy() * unit.factor**2
            worst = state.table["worst_distance"].to_numpy() * unit.factor
            columns += [
                (f"Area {unit.area_symbol}", areas.tolist(), 0 if areas.max() >= 100 else 3),
                (f"Worst {unit.symbol}", worst.tolist(), 1 if worst.max() >= 10 else 3),
            ]
        self._table.columns = [
            {"title": title, "values": values, "decimals": decimals}
            for title, values, decimals in columns
        ]
        kinds = export.kinds(state.region)
        self._downloads.rows = [
            [title, [[kind, label] for kind, label in formats.items() if kind in kinds]]
            for title, formats in (("Download the stations", TABLES), ("or the map", PICTURES))
            if formats.keys() & kinds
        ]

    def _file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        design = self.state.design
        stem = re.sub(r"\W+", "-", design.region.name.lower())[:60].strip("-") or "region"
        name = f"{stem}-{len(design.sites)}-stations.{kind}"
        return name, partial(export.encode, design, kind, unit=self.state.unit)
