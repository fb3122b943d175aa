"""The questions that a file can raise: which features, which columns, which coordinate system."""

import re
from html import escape
from typing import Any

import panel as pn
import shapely

from minimax.dashboard.controls import Checklist, Choice
from minimax.dashboard.finders import find_system, system_name
from minimax.dashboard.loading import Loading
from minimax.dashboard.search import SearchBox
from minimax.dashboard.view import View, button, column, html, row
from minimax.readers.areas import name_column

#: More values than this would take the browser seconds to receive.
MOST_VALUES = 100_000
ALL_LAYERS = "All layers together"

_FIELD: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (14, 0, 0, 0)}


class FileForm(View):
    def __init__(self, loading: Loading, notice: pn.viewable.Viewable) -> None:
        super().__init__(loading.state)
        self.loading = loading
        self._title = html()
        self._layer = Choice(label="Layer", **_FIELD)
        self._attribute = Choice(label="Choose by", **_FIELD)
        self._values = Checklist(sizing_mode="stretch_width", margin=(8, 0, 0, 0))
        self._ticked = html(margin=(4, 0, 0, 0))
        self._x = Choice(label="Longitude, easting or x", **_FIELD)
        self._y = Choice(label="Latitude, northing or y", **_FIELD)
        self._system = SearchBox(
            find_system,
            self._pick_system,
            label="Coordinate system",
            placeholder="EPSG code, or a place",
            **_FIELD,
        )
        self._features = column(
            html("<p>Which features make the region?</p>", margin=(6, 0, 0, 0)),
            self._attribute,
            self._values,
            self._ticked,
        )
        self._table = column(self._x, self._y)
        self._systems = column(
            self._system,
            html(
                '<p class="muted">Whoever made the file knows its EPSG code. Or search by place: '
                "US agencies mostly use State Plane feet or UTM.</p>",
                margin=(4, 0, 0, 0),
            ),
            row(button("Not on Earth: use a plain plane", lambda: self._answer("none"))),
        )
        self._use = button("Use", self._submit, primary=True)
        self.layout = column(
            self._title,
            notice,
            self._systems,
            self._table,
            self._layer,
            self._features,
            row(self._use, button("Cancel", self.state.leave)),
        )
        self.follow(self._show_file, "file", "columns", "title", of=loading)
        self.follow(self._show_system, "crs", "asks_crs", of=loading)
        self.follow(self._show_layer, "index", of=self._layer)
        self.follow(self._show_values, "index", of=self._attribute)
        self.follow(self._show_ticked, "ticked", of=self._values)

    @property
    def _layers(self) -> list[Any]:
        file = self.loading.file
        return [] if file is None else [layer for layer in file.layers if len(layer.shapes)]

    @property
    def _chosen_layer(self) -> Any:
        """None stands for all of them."""
        layers, index = self._layers, self._layer.index
        return layers[index] if index in range(len(layers)) else None

    @property
    def _count(self) -> int:
        chosen = self._chosen_layer
        return sum(len(layer.shapes) for layer in ([chosen] if chosen else self._layers))

    def _show_file(self) -> None:
        loading, layers = self.loading, self._layers
        self._title.object = f'<p class="step">{escape(loading.title)}</p>'
        self._table.visible = bool(loading.columns)
        self._x.param.update(options=loading.columns, index=0)
        self._y.param.update(options=loading.columns, index=1)
        names = [f"{layer.name} ({len(layer.shapes):,})" for layer in layers]
        # Points and lines often come before the polygons.
        first = max(
            range(len(layers)),
            key=lambda i: shapely.get_dimensions(layers[i].shapes).max(),
            default=0,
        )
        self._layer.param.update(options=[*names, ALL_LAYERS], index=first, visible=len(layers) > 1)
        self._show_layer()

    def _show_layer(self) -> None:
        layer = self._chosen_layer
        names = list(layer.columns) if layer and len(layer.shapes) > 1 else []
        best = name_column(layer) if names else None
        self._attribute.param.update(options=names, index=names.index(best) if best else 0)
        self._features.visible = bool(names)
        self._show_values()

    def _show_values(self) -> None:
        layer = self._chosen_layer
        values = set(layer.columns.get(self._attribute.value, [])) if layer else set()
        self._values.param.update(options=sorted(values, key=natural)[:MOST_VALUES], ticked=[])
        self._show_ticked()

    def _show_ticked(self) -> None:
        values = self._values.values
        words = f"Tick one or more, or use all {self._count:,} features as one region."
        if values:
            more = f" and {len(values) - 4} more" if len(values) > 4 else ""
            words = f"Ticked: {', '.join(value[:40] for value in values[:4])}{more}"
        elif len(self._values.options) == MOST_VALUES:
            words += f" Only the first {MOST_VALUES:,} values are listed."
        self._ticked.object = f'<p class="muted">{escape(words)}</p>'
        whole = f"Use all {self._count:,}" if self._count > 1 else "Use"
        self._use.label = "Use ticked" if values else whole

    def _show_system(self) -> None:
        crs = self.loading.crs
        self._systems.visible = self.loading.asks_crs
        self._system.value = "Plain plane" if crs == "none" else (crs and system_name(crs)) or ""

    def _pick_system(self, code: str) -> None:
        if system_name(code):
            self._answer(code)

    def _answer(self, crs: str) -> None:
        self.loading.crs = crs
        self._submit()

    def _submit(self) -> None:
        if self.loading.columns:
            self.loading.use_columns(self._x.value or "", self._y.value or "")
            return
        layer, attribute, values = self._chosen_layer, self._attribute.value, self._values.values
        self.loading.use(
            layer.name if layer and len(self._layers) > 1 else None,
            {attribute: values} if attribute is not None and values else None,
        )


def natural(text: str) -> str:
    """Sorts "Ward 2" before "Ward 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text.casefold())
