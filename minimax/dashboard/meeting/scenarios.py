"""The list of named scenarios."""

from functools import partial
from html import escape
from typing import Any

import param
from panel.custom import JSComponent

from minimax.dashboard import controls
from minimax.dashboard.meeting.work import MAX_NAME, Work
from minimax.dashboard.ordering import in_order
from minimax.dashboard.view import View, column, html
from minimax.model.design import Design
from minimax.model.units import Unit, unit_for

_SCRIPT = """
const make = (tag, properties) => Object.assign(document.createElement(tag), properties)

export function render({model}) {
  const box = make("div", {innerHTML: `<form><label class="field"><span>Scenario name</span>
    <input aria-label="Scenario name"></label><button>Keep</button></form>
    <div></div><button class="compare">Compare the two ticked</button>`})
  const [form, list, compare] = box.children, input = form.querySelector("input")
  input.maxLength = model.longest
  let ticked = [], known = []
  form.onsubmit = (event) => {
    event.preventDefault()
    model.send_msg({action: "keep", name: input.value})
  }
  compare.onclick = () => model.send_msg({action: "compare", names: ticked})

  function mark() {
    ticked = ticked.filter((name) => known.includes(name)).slice(-2)
    for (const tick of list.querySelectorAll("input")) tick.checked = ticked.includes(tick.value)
    compare.hidden = known.length < 2
    compare.disabled = ticked.length < 2
  }
  function row({name, about, shown}) {
    const line = make("div", {className: shown ? "line shown" : "line"})
    const tick = make("input", {type: "checkbox", value: name, ariaLabel: `Compare ${name}`})
    tick.onchange = () => {
      ticked = [...ticked.filter((other) => other !== name), ...(tick.checked ? [name] : [])]
      mark()
    }
    const words = make("div", {title: name})
    words.append(make("div", {textContent: name}),
      make("div", {textContent: about, className: "muted"}))
    const act = (action, textContent, title) => make("button",
      {textContent, title, ariaLabel: title, onclick: () => model.send_msg({action, name})})
    line.append(tick, words, act("show", "Show", `Show ${name}`),
      act("remove", "×", `Remove ${name}`))
    return line
  }
  function draw() {
    const names = model.rows.map(({name}) => name)
    ticked.push(...names.filter((name) => !known.includes(name)))
    known = names
    list.replaceChildren(...model.rows.map(row))
    mark()
  }
  model.on("rows", draw)
  model.on("msg:custom", () => { input.value = "" })
  draw()
  return box
}
"""

_CSS = """
form { display: flex; gap: 8px; margin-bottom: 4px; }
form label { flex: auto; }
form .field > input { height: 34px; }
form button { padding: 0 16px; }
.line { display: flex; align-items: center; gap: 5px; padding: 3px 2px; line-height: 1.25; }
.line.shown { background: #e4ecf4; }
.line > div { flex: auto; min-width: 0; }
.line > div div { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.line button { flex: none; height: 26px; padding: 0 7px; }
.compare { width: 100%; height: 32px; margin-top: 4px; }
.compare:disabled { cursor: default; }
"""

_TITLE = """<p class="step">Scenarios</p>
<p class="muted">Keep the design on the map under a name. Keep two to compare them.</p>"""


class ScenarioList(JSComponent):
    rows = param.List([], doc="Dicts of `name`, `about` and whether it is `shown`, all as text.")
    longest = param.Integer(MAX_NAME)

    _esm = _SCRIPT
    _stylesheets = [controls.CSS, _CSS]  # noqa: RUF012

    def __init__(self, work: Work, **params: Any) -> None:
        super().__init__(**params)
        self._work = work

    def _handle_msg(self, data: Any) -> None:
        in_order(partial(self._act, data))

    def _act(self, data: Any) -> None:
        action, name = data.get("action"), str(data.get("name"))
        if action == "keep" and self._work.keep(name):
            self._send_msg("kept")
        elif action == "show":
            self._work.show(name)
        elif action == "remove":
            self._work.remove(name)
        elif action == "compare":
            self._work.compare(list(data.get("names", [])))


class Scenarios(View):
    def __init__(self, work: Work) -> None:
        super().__init__(work.state)
        self._work = work
        self._list = ScenarioList(work, sizing_mode="stretch_width", margin=(12, 0, 0, 0))
        self._problem = html(margin=(6, 0, 0, 0))
        self.layout = column(html(_TITLE, margin=(14, 0, 0, 0)), self._list, self._problem)
        self.follow(self._draw, "design", "wanted_unit")
        self.follow(self._draw, "scenarios", "problem", of=work)

    def _draw(self) -> None:
        state, problem = self.state, self._work.problem
        self._list.rows = [
            {
                "name": name,
                "about": _about(design, state.wanted_unit),
                "shown": design is state.design,
            }
            for name, design in self._work.scenarios.items()
        ]
        self._problem.param.update(
            object=f'<p class="problem" role="alert">{escape(problem)}</p>', visible=bool(problem)
        )


def _about(design: Design, unit: Unit) -> str:
    return f"{unit_for(design.region, unit).length(design.radius)} · {len(design.sites):,} new"
