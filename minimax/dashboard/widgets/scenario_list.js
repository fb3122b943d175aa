import {make} from "./dom.js"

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
