"""A box that searches a long list on the server, so that the page never carries the list."""

from collections.abc import Callable
from typing import Any, NamedTuple

import param
from panel.custom import JSComponent

from minimax.dashboard import controls
from minimax.plots import style

LONGEST_QUERY = 100


class Match(NamedTuple):
    key: str
    label: str
    detail: str


class Found(NamedTuple):
    matches: list[Match]
    remark: str = ""


_SCRIPT = """
export function render({model}) {
  const box = document.createElement("div")
  box.innerHTML = `<label class="field"><span></span><input role="combobox" autocomplete="off"
    spellcheck="false" aria-controls="list" aria-expanded="false"></label>
    <div id="list" role="listbox" popover="manual"></div>`
  const input = box.querySelector("input"), list = box.querySelector("#list")
  box.querySelector("span").textContent = input.ariaLabel = model.label
  box.className = model.large ? "large" : ""
  input.placeholder = model.placeholder
  let matches = [], at = 0, asked = 0, answered = 0, open = false, entered = false

  function ask(text) {
    open = true
    entered = false
    model.send_msg({query: text, number: ++asked})
  }
  function close() {
    open = false
    input.ariaExpanded = "false"
    if (list.matches(":popover-open")) list.hidePopover()
    input.value = model.value
  }
  function pick(i) {
    if (!matches[i]) return
    model.send_msg({pick: matches[i][0]})
    input.blur()
  }
  function move(to) {
    at = Math.max(0, Math.min(matches.length - 1, to))
    list.querySelectorAll("[role=option]").forEach((row, i) => {
      row.ariaSelected = String(i === at)
      if (i === at && at) row.scrollIntoView({block: "nearest"})
    })
    input.setAttribute("aria-activedescendant", `option-${at}`)
  }
  function add(parent, tag, text) {
    const child = parent.appendChild(document.createElement(tag))
    child.textContent = text
    return child
  }

  model.on("msg:custom", (found) => {
    if (!open || found.number !== asked) return
    answered = asked
    matches = found.matches
    // Enter was pressed before the answer came. A mere suggestion still has to be seen.
    if (entered && matches.length && !found.remark) return pick(0)
    list.replaceChildren()
    if (found.remark) add(list, "div", found.remark).className = "muted"
    matches.forEach(([, label, detail], i) => {
      const row = add(list, "div", "")
      Object.assign(row, {role: "option", id: `option-${i}`, ariaLabel: label})
      add(row, "span", label)
      add(row, "small", detail)
      row.onclick = () => pick(i)
    })
    const {left, bottom, width} = input.getBoundingClientRect()
    Object.assign(list.style, {left: `${left}px`, top: `${bottom + 2}px`,
      width: `${width + 90}px`, maxHeight: `${Math.min(420, innerHeight - bottom - 12)}px`})
    if (!list.matches(":popover-open")) list.showPopover()
    input.ariaExpanded = "true"
    list.scrollTop = 0
    move(0)
  })
  input.onfocus = () => { input.select(); ask("") }
  input.oninput = () => ask(input.value)
  input.onblur = close
  input.onkeydown = (event) => {
    if (event.key === "ArrowDown") move(at + 1)
    else if (event.key === "ArrowUp") move(at - 1)
    else if (event.key === "Escape") input.blur()
    else if (event.key !== "Enter") return
    else if (answered !== asked) entered = true
    else if (at || input.value !== model.value) pick(at)
    event.preventDefault()
  }
  list.onmousedown = (event) => event.preventDefault()  // Or the list would close before the click.
  model.on("value", () => { if (!open) input.value = model.value })
  input.value = model.value
  return box
}
"""

_CSS = f"""
.field > input {{ padding-right: 30px; }}
.large input {{ height: 56px; font-size: 16px; }}
.field::after {{ content: ""; position: absolute; right: 14px; top: calc(50% - 2px);
  border: 5px solid transparent; border-top-color: {style.MUTED}; pointer-events: none; }}
#list {{ position: fixed; inset: auto; margin: 0; padding: 4px 0; overflow: hidden auto; border: 0;
  border-radius: 4px; box-shadow: 0 3px 12px #0005; background: white; color: inherit; }}
#list > div {{ padding: 6px 14px; }}
[role=option] {{ display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 12px;
  align-items: baseline; cursor: pointer; }}
[role=option]:hover, [aria-selected=true] {{ background: #e4ecf4; }}
small {{ color: {style.MUTED}; font-size: 12px; }}
"""


class SearchBox(JSComponent):
    """Offers what `find(text)` returns, and calls `on_pick` with the key that the browser sends."""

    label = param.String()
    placeholder = param.String()
    value = param.String(doc="What the box shows when nobody is typing.")
    large = param.Boolean(False)

    _esm = _SCRIPT
    _stylesheets = [controls.CSS, _CSS]  # noqa: RUF012

    def __init__(
        self, find: Callable[[str], Found], on_pick: Callable[[str], None], **params: Any
    ) -> None:
        super().__init__(**params)
        self._find, self._on_pick = find, on_pick

    def _handle_msg(self, data: Any) -> None:
        if "pick" in data:
            self._on_pick(str(data["pick"]))
            return
        matches, remark = self._find(str(data["query"])[:LONGEST_QUERY])
        rows = [list(match) for match in matches]
        self._send_msg({"number": data["number"], "matches": rows, "remark": remark})
