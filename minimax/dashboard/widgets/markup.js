export function render({model}) {
  const box = document.createElement("div")
  const draw = () => { box.innerHTML = model.object }
  model.on("object", draw)
  draw()
  return box
}
