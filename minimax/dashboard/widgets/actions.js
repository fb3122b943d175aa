// Turns what the user does into calls of the views' actions. view.py describes the attributes.

const own = ({dataset}) => "value" in dataset ? [dataset.value] : []
const valueOf = (control) => control.type === "checkbox" ? control.checked ? "on" : "" : control.value

/** `act(element, action, ...values)` asks the view that holds the element for an action. */
export function listenForActions(root, act) {
  const on = (name, selector, handle) => root.addEventListener(name, (event) => {
    const element = event.target.closest?.(selector)
    if (element && element.ariaDisabled !== "true") handle(element, event)
  })
  function submit(control, action = control.dataset.action) {
    control.unsent = false
    act(control, action, ...own(control), valueOf(control))
  }

  on("click", "[data-action]:not(input, select, form, dialog)", (element) => {
    act(element, element.dataset.action, ...own(element))
  })
  on("input", "input", (control) => {
    control.unsent = true
    if (control.dataset.live) submit(control, control.dataset.live)
  })
  on("change", ":is(input, select)[data-action]", (control) => submit(control))
  on("change", "input[data-live]", (control) => { control.unsent = false })
  on("submit", "form", (form, event) => {
    event.preventDefault()
    const fields = [...form.querySelectorAll("input")]
    for (const field of fields) field.unsent = false
    act(form, form.dataset.action, ...fields.map(valueOf))
  })
  on("focusin", "[data-focus]", (field) => {
    field.select()
    act(field, field.dataset.focus)
  })
  on("focusout", "[data-blur]", (field) => act(field, field.dataset.blur))
  // Otherwise the field would lose the focus, and close its list, before the click.
  on("mousedown", "[role=listbox]", (_list, event) => event.preventDefault())
  on("keydown", "g[role=button]", (mark, event) => {
    if (event.key !== "Enter" && event.key !== " ") return
    event.preventDefault()
    act(mark, mark.dataset.action, ...own(mark))
  })
  on("keydown", "[data-keys]", (element, event) => {
    const [action, ...keys] = element.dataset.keys.split(" ")
    if (event.ctrlKey || event.metaKey || event.altKey || !keys.includes(event.key)) return
    event.preventDefault()
    act(element, action, event.key, event.shiftKey ? "on" : "")
  })
  root.addEventListener("cancel", (event) => {
    if (event.target.dataset.action) act(event.target, event.target.dataset.action)
  }, true)
}

/** A menu closes on Escape, on a choice, and when the user turns to something else. */
export function listenForMenus(root) {
  function close(event, chosen) {
    for (const menu of root.querySelectorAll(".menu[open]")) {
      const inside = event.composedPath().includes(menu)
      if (inside && !chosen) continue
      menu.open = false
      if (inside) menu.querySelector("summary").focus()
    }
  }
  root.addEventListener("click", (event) => close(event, event.target.closest("button")))
  root.addEventListener("pointerdown", close, true)
  root.addEventListener("focusin", close)
  root.addEventListener("keydown", (event) => event.key === "Escape" && close(event, true))
}

/** Ctrl+Z and its like press the buttons, unless a text field has an Undo of its own. */
export function listenForUndo(root, act) {
  window.onkeydown = (event) => {
    const typing = event.composedPath()[0].unsent
    const action = {z: event.shiftKey ? "redo" : "undo", y: "redo"}[event.key?.toLowerCase()]
    const button = action && root.querySelector(`header [data-action=${action}]`)
    if (typing || !button || !(event.ctrlKey || event.metaKey)) return
    event.preventDefault()
    act(button, action)  // Not a click: after a quick Undo, Redo may not be enabled here yet.
  }
}
