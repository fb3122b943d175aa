export function render({model}) {
  const strip = document.createElement("div")
  strip.role = "tablist"
  const tabs = model.names.map((name, i) => {
    const tab = strip.appendChild(document.createElement("button"))
    Object.assign(tab, {role: "tab", textContent: name, onclick: () => { model.value = name }})
    tab.onkeydown = ({key}) => {
      const step = {ArrowLeft: -1, ArrowRight: 1}[key]
      if (step) tabs.at((i + step) % tabs.length).focus()
    }
    return tab
  })
  function mark() {
    for (const tab of tabs) tab.ariaSelected = String(tab.textContent === model.value)
  }
  model.on("value", mark)
  mark()
  return strip
}
