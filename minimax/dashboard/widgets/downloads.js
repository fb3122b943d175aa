import {make} from "./dom.js"

export function render({model}) {
  const box = make("div"), problem = make("div", {role: "alert"})
  const buttons = new Map()

  function draw() {
    box.replaceChildren(...model.rows.map(([title, kinds]) => {
      const row = make("div", {className: "row"})
      if (title) row.append(make("span", {textContent: title, className: "muted"}))
      for (const [kind, label] of kinds) {
        const button = row.appendChild(make("button", {textContent: label}))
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
    make("a", {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  })
  model.on("rows", draw)
  draw()
  return box
}
