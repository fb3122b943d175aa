"""Today's worst case beside the design's, and the switch between their maps."""

import param
from panel.custom import JSComponent

from minimax.dashboard import controls
from minimax.dashboard.state import State
from minimax.dashboard.view import View
from minimax.plots import style


class Pair(JSComponent):
    """Two buttons, each with a title and a figure. One is pressed."""

    texts = param.List([["", ""], ["", ""]])
    first = param.Boolean(False, doc="Whether the first is the one that is pressed.")

    _stylesheets = [  # noqa: RUF012
        controls.CSS,
        f"""
        div {{ display: flex; gap: 8px; width: 100%; }}
        button {{ flex: 1; padding: 3px 6px; font-weight: 400; white-space: nowrap; }}
        b {{ display: block; font-size: 16px; font-weight: 500; }}
        button[aria-pressed=true] {{ color: white; background: {style.STATION}; }}
        """,
    ]
    _esm = """
    export function render({model}) {
      const box = document.createElement("div")
      box.innerHTML = `<button title="Show on the map"><span></span> <b></b></button>`.repeat(2)
      function draw() {
        for (const [i, button] of [...box.children].entries()) {
          model.texts[i].forEach((text, j) => { button.children[j].textContent = text })
          button.ariaPressed = String(model.first === (i === 0))
          button.onclick = () => { model.first = i === 0 }
        }
      }
      model.on("texts", draw)
      model.on("first", draw)
      draw()
      return box
    }
    """


class BeforeAfter(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.layout = self.pair = Pair(sizing_mode="stretch_width", margin=(8, 0, 0, 0))
        self.pair.link(state, first="looking_back")
        self.follow(self._draw, "today", "design", "running", "looking_back", "wanted_unit")

    def _draw(self) -> None:
        state, today, design = self.state, self.state.today, self.state.design
        differ = today and design and (len(design.sites) or design.brief is not today.brief)
        self.pair.param.update(visible=bool(differ) and not state.running, first=state.looking_back)
        if differ:
            change = round(100 * (design.radius / today.radius - 1)) if today.radius else 0
            words = f": {abs(change)} % {'shorter' if change < 0 else 'longer'}" * bool(change)
            self.pair.texts = [
                ["Before: today", state.unit.length(today.radius)],
                [f"After{words}", state.unit.length(design.radius)],
            ]
