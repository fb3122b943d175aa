import {listen, nearest, setCursor, surfaceOf} from "./surface.js"

export default ({plot, corners, rings, edits}, _cause, _data, {index}) => {
  const view = index.find_one(plot), surface = surfaceOf(view)
  if (!surface) return
  const active = () => corners.tags[0] === true
  const cursor = (name) => setCursor(surface, "drawing", name)
  cursor(active() ? "crosshair" : "")

  const cornerAt = (place) => nearest(view, corners.data, place, 10)
  listen(view, edits, {
    name: "drawing",
    active,
    grab(place) {
      const near = cornerAt(place)
      return {near, held: near >= 0, ring: corners.data.ring[near], at: corners.data.index[near]}
    },
    hover: (place) => cursor(cornerAt(place) >= 0 ? "move" : "crosshair"),
    drag({near, ring, at}, {x, y}) {
      corners.data.x[near] = rings.data.xs[ring][at] = x
      corners.data.y[near] = rings.data.ys[ring][at] = y
      corners.change.emit()
      rings.change.emit()
    },
    release(press, {x, y}, send) {
      if (press.held && press.moved) send("move", x, y, press.ring, press.at)
      else if (!press.held && !press.moved) send("add", press.x, press.y)
    },
  })
}
