import {listen, nearest, setCursor, surfaceOf} from "./surface.js"

export default ({plot, handles, ghost, gestures}, _cause, _data, {index}) => {
  const view = index.find_one(plot), surface = surfaceOf(view)
  if (!surface) return
  const tool = () => handles.tags[0] ? ghost.tags[0] : ""
  const cursor = (name) => setCursor(surface, "editing", name)
  cursor("")
  surface.dataset.tool = tool()

  function stationAt(place) {
    const i = tool() === "add" ? -1 : nearest(view, handles.data, place, 13)
    return i < 0 ? null : [handles.data.x[i], handles.data.y[i]]
  }
  listen(view, gestures, {
    name: "editing",
    active: tool,
    grab(place) {
      const station = stationAt(place)
      return {station, held: Boolean(station) && tool() === "move"}
    },
    hover(place) {
      const over = tool() === "move" ? "grab" : "pointer"
      cursor(tool() === "add" ? "crosshair" : stationAt(place) ? over : "")
    },
    drag({station: [x, y]}, place) {
      ghost.data = {x: [x, place.x], y: [y, place.y], size: [0, 16]}
    },
    release({station, held, moved}, {x, y}, send) {
      if (held && moved) send("move", ...station, x, y)
      else if (!moved && tool() === "add") send("add", x, y)
      else if (!moved && station) send(held ? "pick" : tool(), ...station)
    },
    end() {
      ghost.data = {x: [], y: [], size: []}
    },
  })
}
