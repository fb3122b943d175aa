export function render({model}) {
  const box = document.createElement("div")
  box.innerHTML = `<button title="Show on the map"><span></span> <b></b></button>`.repeat(2)
  function draw() {
    for (const [i, button] of [...box.children].entries()) {
      model.texts[i].forEach((text, j) => { button.children[j].textContent = text })
      button.ariaPressed = String(model.first === (i === 0))
      button.onclick = () => { model.first = i === 0 }
    }
  }
  model.on("texts", draw)
  model.on("first", draw)
  draw()
  return box
}
