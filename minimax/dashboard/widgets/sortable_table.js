import {make} from "./dom.js"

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
    for (const i of [...keys.keys()].toSorted(order)) {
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
        .map(({title, about}) => `${title}: ${about}.`).join("\n")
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
