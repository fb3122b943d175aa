export function render({model}) {
  const box = document.createElement("label")
  box.className = "field"
  box.innerHTML = "<span></span><select></select>"
  const [label, select] = box.children
  label.textContent = select.ariaLabel = model.label
  function draw() {
    select.replaceChildren(...model.options.map((text) => new Option(text)))
    select.selectedIndex = model.index
  }
  select.onchange = () => { model.index = select.selectedIndex }
  model.on("options", draw)
  model.on("index", draw)
  draw()
  return box
}
