export function render({model, view}) {
  const box = document.createElement("div")
  box.innerHTML = `<div class="row"><b>What if?</b><span role="group" aria-label="Tool">
    <button data-tool="move">Move</button><button data-tool="add">Add</button
    ><button data-tool="delete">Delete</button><button data-tool="pin">Pin</button></span>
    <button>Optimise unpinned</button>
    </div><p aria-live="polite"></p>`
  const words = box.querySelector("p"), buttons = box.querySelectorAll("button")
  const chosen = view.model.document.get_model_by_name("tool")
  for (const button of buttons) {
    const {tool} = button.dataset
    button.onclick = () => {
      if (tool) { chosen.tags = [tool]; draw() }
      model.send_msg(tool ?? "optimise")
    }
  }
  function draw() {
    const {shown, enabled, hints, problem} = model.status
    box.hidden = !shown
    for (const button of buttons) {
      const {tool} = button.dataset
      if (tool) button.ariaPressed = String(tool === chosen.tags[0])
      button.disabled = !enabled
    }
    words.textContent = words.title = problem || hints?.[chosen.tags[0]] || ""
    words.className = problem ? "refused" : "muted"
  }
  model.on("status", draw)
  draw()
  return box
}
