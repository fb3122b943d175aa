"""Rows of download buttons. A file is made in the background, and only when asked for."""

import base64
import re
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from minimax.dashboard import controls
from minimax.dashboard.jobs import Jobs
from minimax.errors import InputError
from minimax.model.region import Region

_SCRIPT = """
export function render({model}) {
  const box = document.createElement("div"), problem = document.createElement("div")
  problem.role = "alert"
  const buttons = new Map()

  function draw() {
    box.replaceChildren(...model.rows.map(([title, kinds]) => {
      const row = document.createElement("div")
      row.className = "row"
      if (title) {
        row.append(Object.assign(document.createElement("span"),
          {textContent: title, className: "muted"}))
      }
      for (const [kind, label] of kinds) {
        const button = row.appendChild(document.createElement("button"))
        button.textContent = label
        button.onclick = () => { button.disabled = true; model.send_msg(kind) }
        buttons.set(kind, button)
      }
      return row
    }), problem)
  }

  model.on("msg:custom", ({kind, name, data, error}) => {
    if (buttons.has(kind)) buttons.get(kind).disabled = false
    problem.textContent = error ?? ""
    if (error) return
    const text = atob(data), bytes = new Uint8Array(text.length)
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
    const href = URL.createObjectURL(new Blob([bytes]))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  })
  model.on("rows", draw)
  draw()
  return box
}
"""

_CSS = """
.row { display: flex; gap: 4px; align-items: center; margin-top: 5px; }
.row span { flex: none; min-width: 96px; padding-right: 4px; white-space: nowrap; }
button { flex: auto; height: 27px; padding: 0 3px; font-size: 12px; white-space: nowrap; }
.row:has(:nth-child(5)) { flex-wrap: wrap; }
.row:has(:nth-child(5)) span { flex-basis: 100%; }
"""

#: From a kind of file to its name and the work that makes it.
Maker = Callable[[str], tuple[str, Callable[[], bytes]]]


class Downloads(JSComponent):
    rows = param.List([], doc="[title, [[kind, label], ...]] for each row of buttons.")

    _esm = _SCRIPT
    _stylesheets = [controls.CSS, _CSS]  # noqa: RUF012

    def __init__(self, jobs: Jobs, maker: Maker, **params: Any) -> None:
        super().__init__(**params)
        self._jobs, self._maker = jobs, maker

    def _handle_msg(self, data: Any) -> None:
        if not any(kind == data for _, kinds in self.rows for kind, _ in kinds):
            return
        name, make = self._maker(data)

        def failed(error: InputError) -> None:
            self._send_msg({"kind": data, "error": str(error)})

        self._jobs.submit(
            (id(self), data),
            lambda: base64.b64encode(make()).decode(),
            lambda text: self._send_msg({"kind": data, "name": name, "data": text}),
            failed,
        )


def file_stem(region: Region) -> str:
    """A region's name as the start of a file's name."""
    return re.sub(r"\W+", "-", region.name.lower())[:60].strip("-") or "region"
