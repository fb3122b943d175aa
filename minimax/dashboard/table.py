"""A plain table that sorts on a click of a heading and picks a row on a click of it.

Neither stock table suits a panel that is hidden until there is a result: while hidden, Tabulator
keeps a core of the browser busy, and Bokeh's DataTable fails inside a Material page.
"""

import param
from panel.custom import JSComponent

from minimax.dashboard import controls
from minimax.plots import style

_SCRIPT = """
const make = (tag, properties) => Object.assign(document.createElement(tag), properties)

export function render({model}) {
  const frame = make("div", {className: "frame", innerHTML: `
    <header><b></b><button>Wide view</button></header><div class="box"></div>
    <dialog><header><b></b><button>Close</button></header><div class="box"></div>
    <p class="muted"></p></dialog>`})
  const [header, box, dialog] = frame.children, [, wideBox, key] = dialog.children
  header.lastChild.onclick = () => { dialog.showModal(); draw() }
  dialog.querySelector("button").onclick = () => dialog.close()
  dialog.onclose = () => wideBox.replaceChildren()
  let by = null, sign = 1
  const natural = new Intl.Collator("en", {numeric: true})

  function mark() {
    for (const row of frame.querySelectorAll("tbody tr")) {
      row.classList.toggle("picked", model.picked.includes(Number(row.dataset.index)))
    }
  }

  function tabulate(columns) {
    const table = make("table"), head = table.createTHead().insertRow(), body = table.createTBody()
    const sorted = model.columns.find(({title}) => title === by) ?? model.columns[0]
    for (const {title, unit, about} of columns) {
      const heading = head.appendChild(make("th", {title: about ?? ""}))
      const current = title === sorted.title
      if (current) heading.ariaSort = sign > 0 ? "ascending" : "descending"
      const onclick = () => { sign = current ? -sign : 1; by = title; draw() }
      heading.append(make("button", {textContent: title, onclick}))
      if (unit) heading.append(make("small", {textContent: unit}))
    }
    const keys = sorted?.values ?? []
    const order = (i, j) => sign * (
      typeof keys[i] === "string" ? natural.compare(keys[i], keys[j]) : keys[i] - keys[j])
    const formats = columns.map(({decimals}) => new Intl.NumberFormat("en-US",
      {minimumFractionDigits: decimals ?? 0, maximumFractionDigits: decimals ?? 0}))
    body.onkeydown = (event) => {
      const row = event.target
      const next = {ArrowDown: row.nextSibling, ArrowUp: row.previousSibling}[event.key]
      if (next) next.focus()
      else if (event.key === "Enter" || event.key === " ") row.click()
      else return
      event.preventDefault()
    }
    for (const i of [...keys.keys()].sort(order)) {
      const row = body.insertRow()
      row.dataset.index = i
      row.tabIndex = row.previousSibling ? -1 : 0  // One stop for Tab; the arrows do the rest.
      row.onclick = () => { model.picked = model.picked.includes(i) ? [] : [i] }
      columns.forEach(({values}, c) => {
        const cell = row.insertCell(), value = values[i]
        cell.textContent = typeof value === "number" ? formats[c].format(value) : value
      })
      row.firstChild.title = row.firstChild.textContent
    }
    return table
  }

  function draw() {
    header.hidden = !model.caption
    frame.classList.toggle("captioned", !header.hidden)
    for (const title of frame.querySelectorAll("header b")) title.textContent = model.caption
    box.replaceChildren(tabulate(model.columns.filter(({wide}) => !wide)))
    if (dialog.open) {
      wideBox.replaceChildren(tabulate(model.columns))
      key.textContent = model.columns.filter(({about}) => about)
        .map(({title, about}) => `${title}: ${about}.`).join("\\n")
    }
    mark()
  }

  model.on("columns", draw)
  model.on("caption", draw)
  model.on("picked", () => {
    mark()
    box.querySelector(".picked")?.scrollIntoView({block: "nearest"})
  })
  draw()
  return frame
}
"""

_CSS = f"""
:host {{ position: relative; }}
.frame {{ position: absolute; inset: 0; }}
.frame, dialog[open] {{ display: flex; flex-direction: column; }}
.box {{ flex: auto; min-height: 0; overflow: auto; scroll-padding-top: 40px; }}
header {{ display: flex; justify-content: space-between; align-items: center; }}
header b {{ font-size: 15px; font-weight: 500; }}
header button {{ height: 24px; padding: 0 8px; font-size: 12px; }}
dialog {{ width: min(980px, 92vw); max-height: 90vh; padding: 16px 20px; color: inherit;
  border: 0; border-radius: 6px; box-shadow: 0 4px 24px #0006; gap: 8px; }}
dialog::backdrop {{ background: #0005; }}
dialog p {{ margin: 0; white-space: pre-line; }}
table {{ width: 100%; border-spacing: 0; font-size: 13px; color: {style.INK}; }}
th, td {{ padding: 3px 5px; text-align: right; white-space: nowrap; }}
th {{ position: sticky; top: 0; background: white; border-bottom: 1px solid {style.BORDER};
  vertical-align: top; }}
th small {{ display: block; font-weight: 400; line-height: 1; color: {style.MUTED}; }}
th button {{ all: unset; font-weight: 500; cursor: pointer; }}
th button:focus-visible {{ outline: auto; }}
th[aria-sort="ascending"] button::after {{ content: " ▴"; }}
th[aria-sort="descending"] button::after {{ content: " ▾"; }}
.captioned :is(th, td):first-child {{ text-align: left; }}
.captioned td:first-child {{ max-width: 340px; overflow: hidden; text-overflow: ellipsis; }}
.captioned > .box {{ scrollbar-width: thin; }}
.captioned > .box :is(th, td) {{ padding: 3px; font-size: 12px; }}
.captioned > .box td:first-child {{ max-width: 84px; }}
tbody tr {{ cursor: pointer; }}
tbody tr:nth-child(even) {{ background: #f4f6f8; }}
tbody tr:focus-visible {{ outline: 2px solid {style.STATION}; outline-offset: -2px; }}
tbody tr:hover {{ background: #e4ecf4; }}
tbody tr.picked {{ background: #fbe9c0; }}
"""


class Table(JSComponent):
    """Cells are set as text, never as HTML.

    A column is a dict of `title`, `values` and `decimals` (None for text). It may also have a
    `unit`, an `about` that explains it, and `wide` if only the wide view has room for it.
    """

    columns = param.List([])
    caption = param.String("", doc="A heading, which brings the button for the wide view.")
    picked = param.List([], doc="Indices of the picked rows.")

    _esm = _SCRIPT
    _stylesheets = [controls.CSS, _CSS]  # noqa: RUF012
