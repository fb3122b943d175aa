// Plays a replay: moves the slider, fills in the words, and feeds the sources of layers.py.
// player.py sends the message that this reads, and packing.py describes its arrays.

const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))

/** One design's scenes, and the Bokeh models that they are drawn with. */
function openTrack(track, {markers, colours}, bokeh) {
  const arrays = track.arrays.map(bytesOf), [west, south] = track.origin
  const model = (layer) => bokeh.get_model_by_id(track.ids[layer])
  function points(index) {
    const pairs = new Float32Array(arrays[index].buffer), count = pairs.length / 2
    const x = new Float64Array(count), y = new Float64Array(count)
    for (let i = 0; i < count; i++) { x[i] = west + pairs[2 * i]; y[i] = south + pairs[2 * i + 1] }
    return {x, y}
  }
  const drawn = new Map()
  /** Feed a layer, unless it is already drawn from the same `key`. */
  function feed(layer, key, columns) {
    if (drawn.get(layer) === key) return
    drawn.set(layer, key)
    model(layer).data = columns()
  }
  function trails(index) {
    if (!track.scenes[index].trails) return {x: [], y: [], x1: [], y1: []}
    const [before, after] = track.scenes.slice(index - 1, index + 1)
    const moving = arrays[after.particles].length ? "particles" : "sites"
    const {x: x1, y: y1} = points(after[moving])
    return {...points(before[moving]), x1, y1}
  }
  return {
    // A figure that is new may reach the browser a moment after the replay does.
    isReady: () => Object.keys(track.ids).every(model),
    sceneAt: (step) => track.scenes[track.at[step]],
    draw(step) {
      const index = track.at[step], scene = track.scenes[index]
      const n = arrays[scene.sites].length / 8
      feed("clusters", scene.clusters.join(), () => {
        const fills = scene.clusters.map(points)
        return {xs: fills.map(({x}) => x), ys: fills.map(({y}) => y), colour: colours}
      })
      feed("trails", scene.trails && index, () => trails(index))
      feed("particles", scene.particles, () => {
        const {x, y} = points(scene.particles)
        return {x, y, marker: Array.from(x, (_, i) => markers[Math.floor(i / n) % markers.length])}
      })
      feed("existing", scene.existing, () => points(scene.existing))
      feed("sites", scene.sites, () => points(scene.sites))
      feed("worst", scene.line, () => {
        const {x, y} = points(scene.line)
        return {x: [x[1]], y: [y[1]], x1: [x[0]], y1: [y[0]]}
      })
      if (track.ids.label) model("label").text = scene.figure
    },
    clear() {
      for (const source of [...drawn.keys()].map(model).filter(Boolean)) {
        source.data = Object.fromEntries(Object.keys(source.data).map((column) => [column, []]))
      }
      if (track.ids.label && model("label")) model("label").text = ""
    },
  }
}

function comment(commentary, replay, step, caption) {
  const captions = [...commentary.querySelectorAll("[data-stage]")]
  captions.forEach((line, i) => {
    line.hidden = line.dataset.stage !== captions[caption].dataset.stage
    line.ariaCurrent = i === caption ? "step" : null
  })
  const cursor = commentary.querySelector("[data-cursor]")
  cursor.setAttribute("transform", `translate(${replay.cursor[step]} 0)`)
  cursor.querySelectorAll("circle").forEach((dot, i) => {
    const height = replay.tracks[i].dots[step]
    dot.setAttribute("cy", height ?? 0)
    dot.setAttribute("visibility", height === null ? "hidden" : "visible")
  })
}

/** Bring a bar to life. `kept` outlasts it, with the speed, and the step of the last `run`. */
function play(root, bar, replay, kept, bokeh) {
  const slider = bar.querySelector("input"), speed = bar.querySelector("select")
  const button = bar.querySelector("[data-plays]"), last = replay.cursor.length - 1
  const tracks = replay.tracks.map((track) => openTrack(track, replay, bokeh))
  // The longest track has a scene for every step, and so gives the words.
  const leader = tracks[replay.tracks.findIndex((track) => track.scenes.length > last)]
  const isNew = kept.run !== replay.run
  let playing = false, due = 0, request

  function show(step) {
    kept.step = slider.value = Math.min(Math.max(step, 0), last)
    if (!tracks.every((track) => track.isReady())) return
    for (const track of tracks) track.draw(kept.step)
    const {title, figure, caption} = leader.sceneAt(kept.step)
    bar.querySelector("[data-title]").textContent = title
    bar.querySelector("[data-figure]").textContent = figure
    slider.ariaValueText = [title, ...tracks.map((track) => track.sceneAt(kept.step).figure)].join(", ")
    const commentary = root.querySelector(`#commentary-${replay.number}`)
    if (commentary) comment(commentary, replay, kept.step, caption)
  }
  const lasts = () => 1000 * leader.sceneAt(kept.step).seconds / kept.speed
  function tick(now) {
    if (!tracks.every((track) => track.isReady())) due = now
    else if (!slider.ariaValueText) show(kept.step)
    else if (!playing) return
    else if (now >= due) {
      show(kept.step + 1)
      due = Math.max(due + lasts(), now)  // A slow machine plays more slowly, and skips nothing.
      if (kept.step === last) return setPlaying(false)
    }
    request = requestAnimationFrame(tick)
  }
  function setPlaying(wanted) {
    playing = wanted
    button.ariaLabel = button.title = playing ? "Pause" : "Play"
    if (playing && kept.step === last) show(0)
    due = performance.now() + lasts()
    cancelAnimationFrame(request)
    request = requestAnimationFrame(tick)
  }
  function goTo(step) {
    setPlaying(false)
    show(step)
  }

  bar.addEventListener("click", (event) => {
    const pressed = event.target.closest("button")
    if (pressed === button) setPlaying(!playing)
    else if (pressed?.dataset.by) goTo(kept.step + Number(pressed.dataset.by))
  })
  bar.addEventListener("input", (event) => {
    event.stopPropagation()  // The server has no say in these controls.
    if (event.target === slider) goTo(slider.valueAsNumber); else kept.speed = Number(speed.value)
  })
  bar.addEventListener("keydown", (event) => {
    // The slider's own keys would not pause a replay that is already at that step.
    const step = {ArrowLeft: kept.step - 1, ArrowRight: kept.step + 1, Home: 0, End: last}[event.key]
    if (event.key === "Escape") bar.querySelector(".close")?.click()
    else if (event.key === " " && event.target === slider) setPlaying(!playing)
    else if (step !== undefined && event.target !== speed) goTo(step)
    else return
    event.preventDefault()
  })

  kept.run = replay.run
  speed.value = kept.speed
  show(isNew ? 0 : kept.step)
  setPlaying(isNew && replay.plays)
  return () => {
    cancelAnimationFrame(request)
    for (const track of tracks) track.clear()
  }
}

/** Call `look` after the page has changed, and `take` with each replay that the server sends. */
export function listenForReplays(root, act, bokeh) {
  const kept = {speed: 1, run: null, step: 0}
  let bar = null, stop = null
  return {
    look() {
      const found = root.querySelector(".player")
      if (found === bar) return
      stop?.()
      stop = null
      bar = found
      if (bar) act(bar, "fetch")
    },
    take(replay) {
      if (!stop && bar?.dataset.replay === String(replay.number)) stop = play(root, bar, replay, kept, bokeh)
    },
  }
}
