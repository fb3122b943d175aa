const SHOWN = 300
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()

export function render({model}) {
  const box = document.createElement("div")
  box.innerHTML = `<div class="field"><input placeholder="Type to filter"
    aria-label="Filter the list"></div><div class="list"></div>`
  const filter = box.querySelector("input"), list = box.querySelector(".list")
  let keys = []

  function row(i) {
    const label = document.createElement("label"), tick = document.createElement("input")
    tick.type = "checkbox"
    tick.value = i
    tick.onchange = () => {
      model.ticked = [...model.ticked.filter((j) => j !== i), ...(tick.checked ? [i] : [])]
    }
    label.append(tick, label.title = model.options[i] || "(blank)")
    return label
  }
  function mark() {
    for (const tick of list.querySelectorAll("input")) {
      tick.checked = model.ticked.includes(Number(tick.value))
    }
  }
  function draw() {
    const wanted = plain(filter.value.trim())
    const found = [...keys.keys()].filter((i) => keys[i].includes(wanted))
    const rest = document.createElement("div")
    rest.className = "muted"
    rest.textContent = found.length ? `${found.length - SHOWN} more: type to filter`
      : "Nothing matches."
    rest.hidden = found.length > 0 && found.length <= SHOWN
    list.replaceChildren(...found.slice(0, SHOWN).map(row), rest)
    mark()
  }
  function renew() {
    keys = model.options.map(plain)
    filter.value = ""
    draw()
  }
  filter.oninput = draw
  model.on("options", renew)
  model.on("ticked", mark)
  renew()
  return box
}
