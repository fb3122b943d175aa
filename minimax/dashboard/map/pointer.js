import {listen, nearest, setCursor, surfaceOf} from "./surface.js"

export default ({plot, handles, ghost, gestures, answers}, cause, _data, {index}) => {
  const view = index.find_one(plot), surface = surfaceOf(view)
  if (!surface) return
  // Only the newest step of a drag waits for the server, so the red line never trails far behind.
  function flush() {
    const answered = !gestures.tags.length || gestures.tags[0] === answers.tags[0]
    if (!answered || !gestures.waiting) return
    gestures.waiting()
    gestures.waiting = null
  }
  if (cause === answers) return flush()

  const tool = () => handles.tags[0]
  const cursor = (name) => setCursor(surface, "editing", name)
  cursor("")
  surface.dataset.tool = tool()

  function stationAt(place) {
    const i = nearest(view, handles.data, place, place.byTouch ? 22 : 13)
    return i < 0 ? null : [handles.data.x[i], handles.data.y[i]]
  }
  // Bokeh does not see the pointer leave a station that is held, and would keep its tooltip.
  const hideTooltips = () => surface.dispatchEvent(new PointerEvent("pointerout", {isPrimary: true}))
  listen(view, gestures, {
    name: "editing",
    active: tool,
    grab(place) {
      const station = stationAt(place)
      return {station, held: Boolean(station)}
    },
    hover(place) {
      const over = tool() === "move" ? "grab" : "pointer"
      cursor(stationAt(place) ? over : tool() === "add" ? "crosshair" : "")
    },
    drag({station}, {x, y}, send) {
      hideTooltips()
      ghost.data = {x: [station[0], x], y: [station[1], y], size: [0, 16]}
      gestures.waiting = () => send("drag", ...station, x, y)
      flush()
    },
    release({station, moved}, {x, y}, send) {
      if (station && moved) send("drop", ...station, x, y)
      else if (!moved) send("tap", ...station ?? [], x, y)
    },
    end({station, released}, send) {
      gestures.waiting = null
      ghost.data = {x: [], y: [], size: []}
      if (!released) send("abandon", ...station)
    },
  })
}
