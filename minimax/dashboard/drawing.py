"""Drawing an area on the map with the mouse: the instructions, the buttons, and undo."""

from collections.abc import Callable

import panel as pn

from minimax.arrays import Floats
from minimax.dashboard.map_view import MapView
from minimax.dashboard.view import View, button, column, html, row
from minimax.plots.sketch import Sketch, SketchLayer

_HELP = """
<p class="step">{title}</p>
<ul>
  <li><b>Click</b> the map at each corner, in order.</li>
  <li><b>Drag a corner</b> to move it.</li>
  <li>Drag the map to pan, and scroll to zoom.</li>
  <li>Press <b>Finish</b> when it is all there.</li>
</ul>
"""


class DrawTool(View):
    """Active while the state's mode is `mode`. Finish calls `on_finish(parts, holes)`.

    The rings are in the user coordinates of the state's region. The callback ends the mode if it
    accepts them, and may explain a refusal in `notice`.
    """

    def __init__(
        self,
        map_view: MapView,
        on_finish: Callable[[list[Floats], list[Floats]], None],
        *,
        mode: str,
        title: str,
        notice: pn.viewable.Viewable,
    ) -> None:
        super().__init__(map_view.state)
        self._map, self._on_finish, self._mode = map_view, on_finish, mode
        self._history = [Sketch()]
        self._layer = SketchLayer(map_view.map.figure, self.edit, mode)
        self._progress = html(margin=(8, 0, 2, 0), css_classes=["drawing-progress"])
        self._where = html(margin=(12, 0, 0, 0))
        self._undo = button("Undo", self.undo)
        self._clear = button("Start again", lambda: self.edit(Sketch()))
        self._part = button("Add a part", lambda: self.edit(self.sketch.begin(hole=False)))
        self._hole = button("Cut a hole", lambda: self.edit(self.sketch.begin(hole=True)))
        self._finish = button("Finish", self.finish, primary=True)
        self.layout = column(
            html(_HELP.format(title=title)),
            self._progress,
            row(self._undo, self._clear),
            row(self._part, self._hole),
            row(self._finish, button("Cancel", self.state.leave)),
            notice,
            self._where,
        )
        self.follow(self._draw, "mode", "region")
        # A Material widget can send back an older value after two quick updates.
        for control in (self._undo, self._clear, self._part, self._hole, self._finish):
            control.param.watch(lambda event: self._enable(), "disabled")

    @property
    def sketch(self) -> Sketch:
        return self._history[-1]

    def start(self, sketch: Sketch | None = None) -> None:
        """Begin a new drawing, or go on with an earlier one."""
        self._history = [sketch or Sketch()]
        self.state.leave(self._mode)

    def edit(self, sketch: Sketch) -> None:
        if sketch != self.sketch:
            self._history.append(sketch)
            self._changed()

    def undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
            self._changed()

    def finish(self) -> None:
        sketch, canvas = self.sketch, self._map.canvas
        if sketch.complete:
            self._on_finish(sketch.outlines(canvas, False), sketch.outlines(canvas, True))

    def _changed(self) -> None:
        with pn.io.hold():
            self.state.refusal = ""
            self._draw()

    def _draw(self) -> None:
        active = self.state.mode == self._mode
        self.layout.visible = active
        if not active:
            self._layer.hide()
            return
        self._layer.show(self.sketch, self._map.canvas)
        self._progress.object = f'<p class="prompt" aria-live="polite">{self._prompt()}</p>'
        where = (
            "To draw far from here, zoom out, or cancel and pick a region nearby."
            if self.state.region.on_earth
            else "This is a plain plane. To draw on Earth, cancel and pick a place first."
        )
        # Only a new region may lie elsewhere.
        self._where.object = f'<p class="muted">{where}</p>' if self._mode == "draw" else ""
        self._enable()

    def _enable(self) -> None:
        self._undo.disabled = len(self._history) == 1
        self._clear.disabled = self.sketch == Sketch()
        for control in (self._part, self._hole, self._finish):
            control.disabled = not self.sketch.complete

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
