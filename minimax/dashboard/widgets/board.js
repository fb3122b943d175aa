// A drag waits for the server's answer and only the newest is kept, so a slow link drops positions
// instead of trailing behind the pointer.
export function render({model}) {
  const box = document.createElement("div")
  let held = null, waiting = null, unanswered = 0, timer

  function send(message) {
    unanswered++
    model.send_msg(message)
  }
  function flush() {
    if (waiting) send(waiting)
    waiting = null
  }
  function play() {
    clearTimeout(timer)
    if (model.playing) timer = setTimeout(() => send({kind: "tick"}), model.pause)
  }
  function place(event) {
    const matrix = box.firstChild.getScreenCTM().inverse()
    const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix)
    return {x, y}
  }

  box.onpointerdown = (event) => {
    if (event.button !== 0) return
    held = event.target.dataset.handle ?? null
    if (held === null) send({kind: "click", ...place(event)})
    else box.setPointerCapture(event.pointerId)
  }
  box.onpointermove = (event) => {
    if (held === null) return
    waiting = {kind: "drag", handle: Number(held), ...place(event)}
    if (!unanswered) flush()
  }
  box.onpointerup = box.onpointercancel = () => { held = null; flush() }

  const draw = () => { box.innerHTML = model.svg }
  model.on("svg", draw)
  model.on("playing", play)
  model.on("msg:custom", () => { unanswered--; flush(); play() })
  draw()
  return box
}
