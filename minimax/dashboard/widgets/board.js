// A picture with `data-board` takes taps, and drags of its marks that have a `data-handle`. Only the
// newest place of a drag waits for the server, so a slow link does not trail behind the pointer.

function place(board, event) {
  const matrix = board.querySelector("svg").getScreenCTM().inverse()
  const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix)
  return [String(x), String(y)]
}

/** Returns a function to call whenever the server has answered everything. */
export function listenForBoards(root, act, isIdle) {
  let held = null, waiting = null

  function flush() {
    if (waiting) act(...waiting)
    waiting = null
  }
  function release() {
    held = null
    flush()
  }
  root.addEventListener("pointerdown", (event) => {
    const board = event.target.closest?.("[data-board]")
    if (!board || event.button !== 0) return
    const {handle} = event.target.dataset
    if (handle === undefined) return act(board, "tap", ...place(board, event))
    held = {board, handle}
    board.setPointerCapture(event.pointerId)
  })
  root.addEventListener("pointermove", (event) => {
    if (!held) return
    waiting = [held.board, "drag", ...place(held.board, event), held.handle]
    if (isIdle()) flush()
  })
  root.addEventListener("pointerup", release)
  root.addEventListener("pointercancel", release)

  return flush
}
