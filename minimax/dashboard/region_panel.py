"""The three ways to a region (pick, draw, load), and what is known about the one in use."""

from collections.abc import Callable
from functools import partial
from html import escape

from minimax.arrays import Floats
from minimax.dashboard.downloads import Downloads
from minimax.dashboard.drawing import DrawTool
from minimax.dashboard.file_form import FileForm
from minimax.dashboard.finders import find_region
from minimax.dashboard.loading import Loading
from minimax.dashboard.map_view import MapView
from minimax.dashboard.search import SearchBox
from minimax.dashboard.upload import Upload
from minimax.dashboard.view import Notice, View, button, column, html, row, when_shown
from minimax.model.outlines import drawn_region
from minimax.plots.sketch import Sketch
from minimax.writers import export

_FORMATS = (
    "Shapefile (zipped, or its parts together), GeoJSON, GeoPackage, KML, KMZ, TopoJSON, "
    "Esri JSON, FlatGeobuf, WKT, or a table of corners. You can also drop files on the page."
)


class RegionPanel(View):
    def __init__(self, map_view: MapView) -> None:
        super().__init__(state := map_view.state)
        self.loading = Loading(state)
        self._drawn = Sketch()
        self._file: object = None
        self.tool = DrawTool(
            map_view, self._finish, mode="draw", title="Draw a region", notice=Notice(state).layout
        )
        self.form = FileForm(self.loading, Notice(state).layout)
        self._search = SearchBox(
            find_region,
            state.pick,
            label="Region",
            placeholder="State, county or country",
            large=True,
            sizing_mode="stretch_width",
            margin=(4, 0, 3, 0),
        )
        upload = Upload(
            self.loading.open,
            state.refuse,
            hint=_FORMATS,
            whole_page=True,
            sizing_mode="stretch_width",
            margin=0,
        )
        self._about = html(
            margin=(0, 0, 0, 14),
            css_classes=["about"],
            styles={"max-height": "150px", "overflow": "hidden auto"},
        )
        self._for_drawing = row(
            button("Edit drawing", lambda: self.tool.start(self._drawn)),
            Downloads(
                state.jobs,
                self._region_file,
                rows=[["", [["geojson", "Download region"]]]],
                sizing_mode="stretch_width",
                margin=0,
                stylesheets=[".row { margin: 0; } .row button { height: 32px; font-size: 13px; }"],
            ),
        )
        self._for_file = row(button("Change what is read from the file", self._reopen))
        self._draw_button = button("Draw a region", self.tool.start)
        for part in (self._for_drawing, self._for_file, self.form.layout):
            part.visible = False
        self._summary = column(
            self._search,
            self._about,
            when_shown(self._for_drawing),
            when_shown(self._for_file),
            row(self._draw_button, upload),
            Notice(state).layout,
        )
        self.layout = column(
            self._summary, when_shown(self.tool.layout), when_shown(self.form.layout)
        )
        self.follow(self._show_region, "region", "wanted_unit")
        self.follow(self._remember, "region")
        self.follow(self._show_mode, "mode", "region")

    def _finish(self, parts: list[Floats], holes: list[Floats]) -> None:
        self.state.adopt(partial(drawn_region, parts, holes, self.state.region), "drawing")

    def _region_file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        return f"drawn-region.{kind}", partial(export.encode_region, self.state.region)

    def _reopen(self) -> None:
        # Coordinates that pass for degrees may be a floor plan, so the system is offered too.
        self.loading.asks_crs = True
        self.state.leave("file")

    def _remember(self) -> None:
        self._drawn, self._file = self.tool.sketch, self.loading.file

    def _show_mode(self) -> None:
        state = self.state
        self._summary.visible = state.mode == "ask"
        self.form.layout.visible = state.mode == "file"
        self._draw_button.visible = state.region.outline is not None
        self._for_drawing.visible = state.origin == "drawing"
        self._for_file.visible = state.origin == "file" and self._file is self.loading.file

    def _show_region(self) -> None:
        state, region = self.state, self.state.region
        self._search.value = region.name
        size = state.unit.area(region.area)
        if not region.on_earth:
            size = f"{ {1: 'Length', 2: 'Area'}.get(region.dimension, 'Volume') } {size}"
        if region.parts > 1 or state.origin != "list":
            size += f" in {region.parts:,} part{'s' * (region.parts > 1)}"
        lines = [size]
        if state.origin == "file":
            lines.append(f"Coordinates: {region.crs if region.on_earth else 'a plain plane'}")
        lines += region.notes
        self._about.object = "".join(f'<p class="muted note">{escape(line)}</p>' for line in lines)
