"""The table of stations, and the downloads."""

import io
import re

import pandas as pd
import panel as pn
import panel_material_ui as pmui

from minimax.dashboard.state import State
from minimax.dashboard.view import View
from minimax.geo.write import encode
from minimax.plots import style

FORMATS = {"geojson": "GeoJSON", "csv": "CSV"}

_TABLE_CSS = f"""
.tabulator, .tabulator-col-title, .tabulator-cell {{
  font-size: 12.5px !important; color: {style.INK};
}}
.tabulator .tabulator-header .tabulator-col .tabulator-col-content {{ padding: 4px !important; }}
.tabulator .tabulator-header .tabulator-col .tabulator-col-content .tabulator-col-title {{
  font-weight: 500; padding-right: 0 !important;
}}
.tabulator-row {{ min-height: 0 !important; }}
.tabulator-col-sorter {{ display: none !important; }}
.tabulator .tabulator-row .tabulator-cell {{ padding: 3px 4px !important; }}
.tabulator .tabulator-row.tabulator-selected {{
  background: #fbe9c0 !important; color: inherit !important;
}}
"""


class Stations(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._table = pn.widgets.Tabulator(
            pd.DataFrame(),
            disabled=True,
            show_index=False,
            pagination=None,
            layout="fit_columns",
            theme="simple",
            text_align="right",
            header_align="right",
            sizing_mode="stretch_both",
            margin=0,
            stylesheets=[_TABLE_CSS],
        )
        self._table.link(state, selection="selected")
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
        # During a run the table would describe other stations than those on the map.
        self.layout.visible = self.state.design is not None and not self.state.running

    def _fill(self) -> None:
        state = self.state
        self._table.selection = state.selected
        if state.design is None:
            return
        unit, sites = state.unit, state.design.sites
        x, y = ("Longitude", "Latitude") if state.region.on_earth else ("x1", "x2")
        areas = state.table["area"].to_numpy() * unit.factor**2
        worst = state.table["worst_distance"].to_numpy() * unit.factor
        columns = {
            "number": ("Station", list(range(1, len(sites) + 1)), 0),
            "x": (x, sites[:, 0].copy(), 4),
            "y": (y, sites[:, 1].copy(), 4),
            "area": (f"Area {unit.area_symbol}", areas, 0 if areas.max() >= 100 else 3),
            "worst": (f"Worst {unit.symbol}", worst, 1 if worst.max() >= 10 else 3),
        }
        self._table.param.update(
            value=pd.DataFrame({name: values for name, (_, values, _) in columns.items()}),
            titles={name: title for name, (title, _, _) in columns.items()},
            formatters={
                name: {"type": "money", "precision": decimals}
                for name, (_, _, decimals) in columns.items()
            },
        )
        stem = re.sub(r"\W+", "-", state.region.name.lower()).strip("-")
        for kind, button in self._downloads.items():
            button.filename = f"{stem}-{len(sites)}-stations.{kind}"
