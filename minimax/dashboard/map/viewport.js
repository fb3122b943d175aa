export default ({plot, home, reports, km, miles, km_per_mile, earth}, cause) => {
  const {x_range: x, y_range: y} = plot
  const width = plot.properties.inner_width.is_unset ? 0 : plot.inner_width
  const height = plot.properties.inner_height.is_unset ? 0 : plot.inner_height
  const [west, south, east, north, mercator, ...kept] = home.data.view
  if (cause === home) {  // A hidden map is framed when it is next shown.
    plot.keepsView = kept[2] > 0 && plot.lastFramed && !plot.lastFramed.home
    plot.lastFramed = null
  }
  if (!(width > 0 && height > 0)) return

  const last = plot.lastFramed
  const resized = last && (last.width !== width || last.height !== height)
  let cx = (x.start + x.end) / 2, cy = (y.start + y.end) / 2
  let pixel = (x.end - x.start) / (last ? last.width : width)
  const resumes = !last && plot.keepsView
  if (resumes) [cx, cy, pixel] = kept
  const go_home = (!last && !resumes) || cause.event_name === "reset" || (resized && last.home)
  if (go_home) {
    cx = (west + east) / 2
    cy = (south + north) / 2
    pixel = 1.12 * Math.max((east - west) / width, (north - south) / height)
  }
  if (go_home || resized || resumes) {
    x.setv({start: cx - pixel * width / 2, end: cx + pixel * width / 2})
    y.setv({start: cy - pixel * height / 2, end: cy + pixel * height / 2})
  }
  const unmoved = last && last.home && last.start === x.start && last.bottom === y.start
  plot.lastFramed = {width, height, home: go_home || unmoved, start: x.start, bottom: y.start}

  clearTimeout(plot.resting)
  if (reports) {
    const report = () => {
      plot.resting = null
      home.tags = [x.start, y.start, x.end, y.end, pixel, performance.now(), ...home.data.view]
    }
    plot.resting = setTimeout(report, go_home ? 0 : 120)
  }

  // Web Mercator stretches lengths by 1 / cos(latitude), taken here at the middle of the view.
  const across = pixel * width * (mercator ? 1e-3 / Math.cosh(cy / earth) : 1)
  km.end = across
  miles.end = across / km_per_mile
}
