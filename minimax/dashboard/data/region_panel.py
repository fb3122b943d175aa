"""The three ways to a region (pick, draw, load), and what is known about the one in use."""

from collections.abc import Callable
from functools import partial
from html import escape

from minimax.arrays import Floats
from minimax.dashboard.data.finders import DRAW_AT, find_region, listed_region
from minimax.dashboard.data.intake import Intake
from minimax.dashboard.data.reading import Reading
from minimax.dashboard.data.source_form import SourceForm
from minimax.dashboard.map.drawing import DrawTool
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.runtime.workarounds import when_shown
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import View, button, column, html, note_lines, row, tell
from minimax.dashboard.widgets.downloads import Downloads
from minimax.dashboard.widgets.search_box import SearchBox
from minimax.dashboard.widgets.upload_button import UploadButton
from minimax.model.outlines import drawn_region
from minimax.readers.roles import REGION_ROLE
from minimax.text import counted
from minimax.writers import export

_FORMATS = (
    "Shapefile (zipped, or its parts together), GeoJSON, GeoPackage, KML, KMZ, TopoJSON, "
    "Esri JSON, FlatGeobuf, WKT, or a table of corners. You can also drop files on the page."
)


class RegionPanel(View):
    def __init__(self, map_view: MapView) -> None:
        super().__init__(store := map_view.store)
        self.intake = intake = Intake(store, REGION_ROLE)
        self.tool = DrawTool(
            map_view, Mode.DRAW_REGION, "Draw a region", self._finish, intake.cancel
        )
        self.form = SourceForm(intake)
        self._search = SearchBox(
            find_region,
            self.pick,
            label="Region",
            placeholder="Town, county, state or country",
            large=True,
            sizing_mode="stretch_width",
            margin=(4, 0, 3, 0),
        )
        upload = UploadButton(
            intake.load, intake.refuse, label="Load a file", hint=_FORMATS, whole_page=True
        )
        self._about = html(
            margin=(0, 0, 0, 14),
            css_classes=["about"],
            styles={"max-height": "150px", "overflow": "hidden auto"},
        )
        self._for_drawing = row(
            button("Edit drawing", self._edit_drawing),
            Downloads(
                store.tasks,
                self._region_file,
                rows=[["", [["geojson", "Download region"]]]],
                css_classes=["large"],
            ),
        )
        # Coordinates that pass for degrees may be a floor plan, so the system is offered too.
        self._for_file = row(button("Change what is read from the file", intake.reopen))
        self._draw_button = button("Draw a region", self.tool.start)
        self._title, self._notice = html(), html(margin=(10, 0, 0, 0))
        self._asking = column(self.form.layout)
        for part in (self._for_drawing, self._for_file, self._asking):
            part.visible = False
        self._summary = column(
            self._search,
            self._about,
            when_shown(self._for_drawing),
            when_shown(self._for_file),
            row(self._draw_button, upload),
        )
        self.layout = column(
            self._summary,
            when_shown(self.tool.layout),
            self._title,
            self._notice,
            when_shown(self._asking),
        )
        self.follow(self._show_region, "region", "wanted_unit")
        self.follow(self._show_mode, "mode", "region")
        self.follow(self._follow_intake, "draft", "activity", "problem", of=intake)

    def pick(self, key: str) -> None:
        """Change to a bundled region. Text from the browser is never taken for a path."""
        make = partial(listed_region, key.removeprefix(DRAW_AT))
        then = self.tool.start if key.startswith(DRAW_AT) else None
        self.intake.adopt(make, "change the region", then=then)

    def _finish(self, parts: list[Floats], holes: list[Floats]) -> None:
        make = partial(drawn_region, parts, holes, self.store.region)
        self.intake.adopt(make, "draw a region", self.store.sketch)

    def _edit_drawing(self) -> None:
        if isinstance(sketch := self.intake.origin, Sketch):
            self.tool.start(sketch)

    def _region_file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        return f"drawn-region.{kind}", partial(export.encode_region, self.store.region)

    def _follow_intake(self) -> None:
        """The form takes over the sidebar for as long as an upload needs the user."""
        intake, store = self.intake, self.store
        tell(self._notice, intake.problem, intake.activity)
        if intake.draft is None and store.mode is Mode.READ_FILE:
            store.set_mode(Mode.ASK)
        elif intake.draft is not None:
            self._title.object = f'<p class="step">{escape(intake.draft.upload.title)}</p>'
            if not intake.activity and store.mode is not Mode.READ_FILE:
                store.set_mode(Mode.READ_FILE)

    def _show_mode(self) -> None:
        store, origin = self.store, self.intake.origin
        self._summary.visible = store.mode is Mode.ASK
        self._title.visible = self._asking.visible = store.mode is Mode.READ_FILE
        self._draw_button.visible = store.region.outline is not None
        self._for_drawing.visible = isinstance(origin, Sketch)
        self._for_file.visible = isinstance(origin, Reading)

    def _show_region(self) -> None:
        region = self.store.region
        self._search.value = region.name
        size = self.store.unit.area(region.area)
        if not region.on_earth:
            size = f"{ {1: 'Length', 2: 'Area'}.get(region.dimension, 'Volume') } {size}"
        if region.parts > 1 or region.key is None:
            size += f" in {counted(region.parts, 'part')}"
        lines = [size]
        if isinstance(self.intake.origin, Reading):
            lines.append(f"Coordinates: {region.crs if region.on_earth else 'a plain plane'}")
        self._about.object = note_lines([*lines, *region.notes])
