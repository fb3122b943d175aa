"""The table of stations, and the downloads."""

import io
import re

import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.state import State
from minimax.dashboard.table import Table
from minimax.dashboard.view import View
from minimax.geo.write import encode

FORMATS = {"geojson": "GeoJSON", "csv": "CSV"}


class Stations(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._table = Table(sizing_mode="stretch_both", margin=0)
        self._table.link(state, picked="selected")
        self._downloads = {
            kind: pmui.FileDownload(
                label=label,
                callback=lambda kind=kind: io.BytesIO(encode(state.design, kind)),
                filename=f"stations.{kind}",
                variant="outlined",
                size="small",
                sizing_mode="stretch_width",
                margin=0,
            )
            for kind, label in FORMATS.items()
        }
        self.layout = pn.Column(
            self._table,
            pn.Row(
                *self._downloads.values(),
                sizing_mode="stretch_width",
                margin=(8, 0, 0, 0),
                styles={"gap": "8px"},
            ),
            sizing_mode="stretch_both",
            min_height=150,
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
            return
        unit, sites = state.unit, state.design.sites
        x, y = ("Longitude", "Latitude") if state.region.on_earth else ("x1", "x2")
        areas = state.table["area"].to_numpy() * unit.factor**2
        worst = state.table["worst_distance"].to_numpy() * unit.factor
        columns = [
            ("Station", list(range(1, len(sites) + 1)), 0),
            (x, sites[:, 0].tolist(), 4),
            (y, sites[:, 1].tolist(), 4),
            (f"Area {unit.area_symbol}", areas.tolist(), 0 if areas.max() >= 100 else 3),
            (f"Worst {unit.symbol}", worst.tolist(), 1 if worst.max() >= 10 else 3),
        ]
        self._table.columns = [
            {"title": title, "values": values, "decimals": decimals}
            for title, values, decimals in columns
        ]
        stem = re.sub(r"\W+", "-", state.region.name.lower()).strip("-")
        for kind, button in self._downloads.items():
            button.filename = f"{stem}-{len(sites)}-stations.{kind}"
