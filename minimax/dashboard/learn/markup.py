"""Text that changes many times a second."""

from typing import Any

import param
from panel.custom import JSComponent

from minimax.dashboard.view import html


class Markup(JSComponent):
    """Raw HTML in the page's style, like `view.html`: escape anything that a user supplied.

    Panel's own pane lays out the whole page again at each change, which is too slow to follow a
    pointer.
    """

    object = param.String("")

    _esm = """
    export function render({model}) {
      const box = document.createElement("div")
      const draw = () => { box.innerHTML = model.object }
      model.on("object", draw)
      draw()
      return box
    }
    """

    def __init__(self, css: str = "", **params: Any) -> None:
        defaults = {"sizing_mode": "stretch_width", "margin": 0}
        super().__init__(stylesheets=[*html().stylesheets, css], **(defaults | params))
