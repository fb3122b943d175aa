// Bokeh's own tools take dragging away from the map, and its taps drop the second of two quick
// clicks. So our tools listen to the pointer themselves, and hide from Bokeh only what they hold.

/** The element that takes a plot's pointer events; undefined until the plot has been drawn. */
export const surfaceOf = (view) => view?.canvas_view.events_el

/** Set the cursor over Bokeh's own, or give it back with "". `name` is the tool's CSS class. */
export function setCursor(surface, name, cursor) {
  surface.classList.toggle(name, Boolean(cursor))
  surface.style.setProperty(`--${name}-cursor`, cursor)
}

/** The index of the point of `data` within `reach` pixels of the pointer; -1 if there is none. */
export function nearest(view, {x, y}, {sx, sy}, reach) {
  const {x_scale, y_scale} = view.frame
  let found = -1
  for (let i = 0; i < x.length; i++) {
    const gap = Math.hypot(x_scale.compute(x[i]) - sx, y_scale.compute(y[i]) - sy)
    if (gap <= reach) { found = i; reach = gap }
  }
  return found
}

/**
 * Follow presses on a plot, once however often this is called. A place is {sx, sy} in pixels and
 * {x, y} on the map. `tool` has its CSS class as `name`, and these functions:
 * active(); grab(place), which adds to a press and says whether it is `held`; hover(place);
 * drag(press, place, send); release(press, place, send); and optionally end(press, send).
 * `send` passes its arguments to the server, in the tags of `outbox`.
 */
export function listen(view, outbox, tool) {
  const surface = surfaceOf(view)
  if (outbox.listening === surface) return
  outbox.listening = surface
  const sheet = surface.appendChild(document.createElement("style"))
  sheet.textContent = `.${tool.name} { cursor: var(--${tool.name}-cursor) !important; }`

  let press = null, sent = 0
  const send = (...message) => { outbox.tags = [++sent, ...message] }
  function locate(event) {
    const box = surface.getBoundingClientRect(), {x_scale, y_scale} = view.frame
    const sx = event.clientX - box.left, sy = event.clientY - box.top
    return {sx, sy, x: x_scale.invert(sx), y: y_scale.invert(sy), byTouch: event.pointerType === "touch"}
  }
  function end() {
    if (press?.held) tool.end?.(press, send)
    press = null
  }
  const on = (name, handle) => surface.addEventListener(name, (event) => {
    if (!tool.active()) return end()
    const held = press?.held
    handle(locate(event), event)
    if (held || press?.held) event.stopImmediatePropagation()
  }, {capture: true})

  on("pointerdown", (place, event) => {
    if (event.button !== 0 || event.target !== surface) return
    press = {...place, ...tool.grab(place)}
    if (press.held) surface.setPointerCapture(event.pointerId)
  })
  on("pointermove", (place) => {
    if (!press) return tool.hover(place)
    press.moved ||= Math.hypot(place.sx - press.sx, place.sy - press.sy) > 4
    if (press.moved && press.held) tool.drag(press, place, send)
  })
  on("pointerup", (place) => {
    if (press) {
      press.released = true
      tool.release(press, place, send)
    }
    end()
  })
  on("pointercancel", end)
}
