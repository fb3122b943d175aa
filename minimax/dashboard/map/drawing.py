"""Drawing an area on the map with the mouse: the instructions and the buttons."""

from collections.abc import Callable
from functools import partial

from minimax.arrays import Floats
from minimax.dashboard.map.map_view import MapView
from minimax.dashboard.map.sketch_layer import SketchLayer
from minimax.dashboard.runtime.workarounds import insist
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import View, button, column, html, row

_HELP = """
<p class="step">{title}</p>
<ul>
  <li><b>Click</b> the map at each corner, in order.</li>
  <li><b>Drag a corner</b> to move it.</li>
  <li>Drag the map to pan, and scroll to zoom.</li>
  <li><b>Undo</b>, at the top, takes back a step.</li>
  <li>Press <b>Finish</b> when it is all there.</li>
</ul>
"""


class DrawTool(View):
    """Active while the store is in `mode`. Finish calls `on_finish(parts, holes)`.

    The rings are in the user coordinates of the store's region. The callback ends the mode if it
    accepts them. `on_reset` is called when the tool is started or cancelled.
    """

    def __init__(
        self,
        map_view: MapView,
        mode: Mode,
        title: str,
        on_finish: Callable[[list[Floats], list[Floats]], None],
        on_reset: Callable[[], None],
    ) -> None:
        super().__init__(store := map_view.store)
        self._map, self._mode = map_view, mode
        self._on_finish, self._on_reset = on_finish, on_reset
        self._layer = SketchLayer(map_view.map.figure, store.draw, mode.value)
        self._progress = html(margin=(8, 0, 2, 0), css_classes=["drawing-progress"])
        self._where = html(margin=(12, 0, 0, 0))
        self._clear = button("Start again", partial(store.draw, Sketch()))
        self._part = button("Add a part", lambda: store.draw(self.sketch.begin(hole=False)))
        self._hole = button("Cut a hole", lambda: store.draw(self.sketch.begin(hole=True)))
        self._finish = button("Finish", self.finish, primary=True)
        self.layout = column(
            html(_HELP.format(title=title)),
            self._progress,
            row(self._part, self._hole),
            row(self._clear, button("Cancel", self.cancel)),
            row(self._finish),
            self._where,
        )
        self.follow(self._draw, "mode", "region", "sketch")

    @property
    def sketch(self) -> Sketch:
        return self.store.sketch or Sketch()

    def start(self, sketch: Sketch | None = None) -> None:
        """Begin a new drawing, or go on with an earlier one."""
        self._on_reset()
        self.store.set_mode(self._mode, sketch or Sketch())

    def cancel(self) -> None:
        self._on_reset()
        self.store.set_mode(Mode.ASK)

    def finish(self) -> None:
        sketch, canvas = self.sketch, self._map.canvas
        if sketch.complete:
            self._on_finish(sketch.outlines(canvas, False), sketch.outlines(canvas, True))

    def _draw(self) -> None:
        self.layout.visible = self.store.mode is self._mode
        if not self.layout.visible:
            self._layer.hide()
            return
        self._layer.show(self.sketch, self._map.canvas)
        self._progress.object = f'<p class="prompt" aria-live="polite">{self._prompt()}</p>'
        where = (
            "To draw far from here, zoom out, or cancel and pick a region nearby."
            if self.store.region.on_earth
            else "This is a plain plane. To draw on Earth, cancel and pick a place first."
        )
        # Only a new region may lie elsewhere.
        self._where.object = f'<p class="muted">{where}</p>' * (self._mode is Mode.DRAW_REGION)
        insist(self._clear, disabled=self.sketch == Sketch())
        for control in (self._part, self._hole, self._finish):
            insist(control, disabled=not self.sketch.complete)

    def _prompt(self) -> str:
        ring = self.sketch.current
        number = sum(other.hole == ring.hole for other in self.sketch.rings)
        name = f"{'Hole' if ring.hole else 'Part'} {number}"
        name = name if len(self.sketch.rings) > 1 else "Outline"
        count = len(ring.corners)
        if count == 0:
            return f"{name}: click its first corner."
        if count < 3:
            return f"{name}: click at least {3 - count} more."
        return f"{name}: {count} corners so far."
