"""A plain table that sorts on a click of a heading and picks a row on a click of it.

Neither stock table suits a panel that is hidden until there is a result: while hidden, Tabulator
keeps a core of the browser busy, and Bokeh's DataTable fails inside a Material page.
"""

import param
from panel.custom import JSComponent

from minimax.plots import style

_SCRIPT = """
export function render({model}) {
  const box = document.createElement("div")
  box.className = "box"
  let by = 0, sign = 1
  const natural = new Intl.Collator("en", {numeric: true})

  const write = (value, decimals) => decimals === null ? value : value.toLocaleString(
    "en-US", {minimumFractionDigits: decimals, maximumFractionDigits: decimals})

  function mark() {
    for (const row of box.querySelectorAll("tbody tr")) {
      row.classList.toggle("picked", model.picked.includes(Number(row.dataset.index)))
    }
  }

  function draw() {
    const table = document.createElement("table")
    const head = table.createTHead().insertRow(), body = table.createTBody()
    model.columns.forEach(({title}, c) => {
      const heading = head.appendChild(document.createElement("th"))
      if (c === by) heading.ariaSort = sign > 0 ? "ascending" : "descending"
      const button = heading.appendChild(document.createElement("button"))
      button.textContent = title
      button.onclick = () => { sign = c === by ? -sign : 1; by = c; draw() }
    })
    const keys = model.columns[by]?.values ?? []
    const order = (i, j) => sign * (
      typeof keys[i] === "string" ? natural.compare(keys[i], keys[j]) : keys[i] - keys[j])
    for (const i of [...keys.keys()].sort(order)) {
      const row = body.insertRow()
      row.dataset.index = i
      row.onclick = () => { model.picked = model.picked.includes(i) ? [] : [i] }
      for (const {values, decimals} of model.columns) {
        row.insertCell().textContent = write(values[i], decimals)
      }
    }
    box.replaceChildren(table)
    mark()
  }

  model.on("columns", draw)
  model.on("picked", mark)
  draw()
  return box
}
"""

_CSS = f"""
:host {{ position: relative; }}
.box {{ position: absolute; inset: 0; overflow: auto; }}
table {{ width: 100%; border-spacing: 0; font-size: 13px; color: {style.INK}; }}
th, td {{ padding: 3px 5px; text-align: right; white-space: nowrap; }}
th {{ position: sticky; top: 0; background: white; border-bottom: 1px solid {style.BORDER}; }}
th button {{ all: unset; font-weight: 500; cursor: pointer; }}
th button:focus-visible {{ outline: auto; }}
th[aria-sort="ascending"] button::after {{ content: " ▴"; }}
th[aria-sort="descending"] button::after {{ content: " ▾"; }}
tbody tr {{ cursor: pointer; }}
tbody tr:nth-child(even) {{ background: #f4f6f8; }}
tbody tr:hover {{ background: #e4ecf4; }}
tbody tr.picked {{ background: #fbe9c0; }}
"""


class Table(JSComponent):
    """Cells are set as text, never as HTML."""

    columns = param.List([], doc="Dicts of `title`, `values` and `decimals` (None for text).")
    picked = param.List([], doc="Indices of the picked rows.")

    _esm = _SCRIPT
    _stylesheets = [_CSS]  # noqa: RUF012
