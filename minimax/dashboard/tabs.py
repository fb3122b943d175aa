"""The tabs. Each view but the map is imported and built when its tab is first opened."""

from importlib import import_module

import panel as pn
import param
from panel.custom import JSComponent

from minimax.dashboard.state import TABS, State
from minimax.dashboard.view import View

_VIEWS = {
    "miniMaxPro": ("minimax.dashboard.projections", "Projections"),
    "Compare": ("minimax.dashboard.compare", "Compare"),
    "Learn": ("minimax.dashboard.learn", "Learn"),
}

_SCRIPT = """
export function render({model}) {
  const strip = document.createElement("div")
  strip.role = "tablist"
  const tabs = model.names.map((name, i) => {
    const tab = strip.appendChild(document.createElement("button"))
    Object.assign(tab, {role: "tab", textContent: name, onclick: () => { model.value = name }})
    tab.onkeydown = ({key}) => {
      const step = {ArrowLeft: -1, ArrowRight: 1}[key]
      if (step) tabs.at((i + step) % tabs.length).focus()
    }
    return tab
  })
  function mark() {
    for (const tab of tabs) tab.ariaSelected = String(tab.textContent === model.value)
  }
  model.on("value", mark)
  mark()
  return strip
}
"""

_CSS = """
div { display: flex; gap: 4px; }
button { padding: 0 20px; height: 44px; font: inherit; font-size: 16px; font-weight: 500;
  color: #ffffffd9; background: none; border: 0; border-bottom: 3px solid transparent;
  border-radius: 4px 4px 0 0; cursor: pointer; }
button:hover { background: #ffffff1a; }
button[aria-selected=true] { color: white; background: #ffffff26; border-bottom-color: white; }
"""


class TabStrip(JSComponent):
    """Only the buttons, so that they can sit in the header and take no height from the views."""

    names = param.List(list(TABS))
    value = param.String(TABS[0])

    _esm = _SCRIPT
    _stylesheets = [_CSS]  # noqa: RUF012


class Tabs(View):
    """Shows the view of the state's tab. The others are only hidden, and so keep their zoom."""

    def __init__(self, state: State, first: pn.viewable.Viewable) -> None:
        super().__init__(state)
        self.views: dict[str, View] = {}
        self.strip = TabStrip(margin=(0, 0, 0, 40), align="center")
        self.strip.param.watch(lambda event: state.open_tab(event.new), "value")
        # A slot for each from the start: adding one later would make the browser redraw them all.
        self._slots = {
            name: pn.Column(sizing_mode="stretch_both", margin=0, styles={"min-width": "0"})
            for name in TABS
        }
        self._slots[TABS[0]].append(first)
        self.layout = pn.Column(
            *self._slots.values(),
            sizing_mode="stretch_both",
            styles={"min-width": "0"},
            margin=(8, 16, 10, 12),
        )
        self.follow(self._show, "tab")

    def _show(self) -> None:
        tab = self.strip.value = self.state.tab
        for name, slot in self._slots.items():
            slot.visible = name == tab
        if tab in _VIEWS and tab not in self.views:
            module, view = _VIEWS[tab]
            self.views[tab] = getattr(import_module(module), view)(self.state)
            self._slots[tab].append(self.views[tab].layout)
