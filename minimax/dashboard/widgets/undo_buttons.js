import {make} from "./dom.js"

export function render({model}) {
  const box = make("div")
  for (const [action, label] of [["undo", "Undo"], ["redo", "Redo"]]) {
    const button = make("button", {textContent: label, onclick: () => model.send_msg(action)})
    const draw = () => {
      button.disabled = !model[action]
      button.title = model[action] && `${label}: ${model[action]}`
    }
    model.on(action, draw)
    draw()
    box.append(button)
  }
  window.onkeydown = (event) => {
    // A text field has its own Undo, and a hidden button must not act.
    const typing = event.composedPath()[0].matches?.("input:not([type=checkbox]), textarea")
    if (typing || !box.offsetParent || !(event.ctrlKey || event.metaKey)) return
    const action = {z: event.shiftKey ? "redo" : "undo", y: "redo"}[event.key.toLowerCase()]
    if (!action) return
    event.preventDefault()
    model.send_msg(action)  // Not a click: after a quick Undo, Redo may not be enabled here yet.
  }
  return box
}
