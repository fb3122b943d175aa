import {make} from "./dom.js"

const add = (parent, tag, textContent) => parent.appendChild(make(tag, {textContent}))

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
    if (matches[i][3]) return ask(matches[i][3])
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
