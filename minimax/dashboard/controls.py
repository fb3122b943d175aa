"""Small controls for text that comes from files, which they never treat as markup."""

import param
from panel.custom import JSComponent

from minimax.plots import style

#: Makes plain elements look like the Material widgets beside them.
CSS = f"""
:host {{ color: {style.INK}; font-size: 14px; }}
* {{ box-sizing: border-box; }}
[hidden] {{ display: none !important; }}
.field {{ position: relative; display: block; }}
.field > span {{ position: absolute; top: -8px; left: 9px; padding: 0 5px; background: white;
  font-size: 12px; line-height: 16px; color: {style.MUTED}; }}
.field > :is(input, select) {{ width: 100%; height: 40px; padding: 0 13px; font: inherit;
  color: inherit; background: white; border: 1px solid #c4c4c4; border-radius: 4px;
  text-overflow: ellipsis; }}
.field > :focus {{ outline: 2px solid {style.STATION}; outline-offset: -2px; }}
button {{ font: inherit; font-size: 13px; font-weight: 500; color: {style.STATION};
  background: none; border: 1px solid {style.STATION}80; border-radius: 4px; cursor: pointer; }}
button:hover {{ background: #eef2f6; }}
button:disabled {{ opacity: 0.5; cursor: progress; }}
.muted {{ color: {style.MUTED}; font-size: 13px; }}
"""


class Choice(JSComponent):
    """A drop-down list."""

    label = param.String()
    options = param.List([])
    index = param.Integer(0)

    _stylesheets = [CSS]  # noqa: RUF012
    _esm = """
    export function render({model}) {
      const box = document.createElement("label")
      box.className = "field"
      box.innerHTML = "<span></span><select></select>"
      const [label, select] = box.children
      label.textContent = select.ariaLabel = model.label
      function draw() {
        select.replaceChildren(...model.options.map((text) => new Option(text)))
        select.selectedIndex = model.index
      }
      select.onchange = () => { model.index = select.selectedIndex }
      model.on("options", draw)
      model.on("index", draw)
      draw()
      return box
    }
    """

    @property
    def value(self) -> str | None:
        return self.options[self.index] if 0 <= self.index < len(self.options) else None


class Checklist(JSComponent):
    """A long list to filter and tick."""

    options = param.List([])
    ticked = param.List([], doc="Indices into `options`.")

    _stylesheets = [  # noqa: RUF012
        CSS,
        """
        .list { height: 168px; overflow: hidden auto; border: 1px solid #c4c4c4; border-top: 0;
          border-radius: 0 0 4px 4px; }
        .field > input { border-radius: 4px 4px 0 0; }
        .list > * { display: block; padding: 3px 8px; white-space: nowrap; overflow: hidden;
          text-overflow: ellipsis; }
        .list label:hover { background: #e4ecf4; cursor: pointer; }
        .list input { margin: 0 8px 0 4px; vertical-align: -2px; width: 14px; height: 14px; }
        """,
    ]
    _esm = """
    const SHOWN = 300
    const plain = (text) => text.normalize("NFD").replace(/\\p{M}/gu, "").toLowerCase()

    export function render({model}) {
      const box = document.createElement("div")
      box.innerHTML = `<div class="field"><input placeholder="Type to filter"
        aria-label="Filter the list"></div><div class="list"></div>`
      const filter = box.querySelector("input"), list = box.querySelector(".list")
      let keys = []

      function row(i) {
        const label = document.createElement("label"), tick = document.createElement("input")
        tick.type = "checkbox"
        tick.value = i
        tick.onchange = () => {
          model.ticked = [...model.ticked.filter((j) => j !== i), ...(tick.checked ? [i] : [])]
        }
        label.append(tick, label.title = model.options[i] || "(blank)")
        return label
      }
      function mark() {
        for (const tick of list.querySelectorAll("input")) {
          tick.checked = model.ticked.includes(Number(tick.value))
        }
      }
      function draw() {
        const wanted = plain(filter.value.trim())
        const found = [...keys.keys()].filter((i) => keys[i].includes(wanted))
        const rest = document.createElement("div")
        rest.className = "muted"
        rest.textContent = found.length ? `${found.length - SHOWN} more: type to filter`
          : "Nothing matches."
        rest.hidden = found.length > 0 && found.length <= SHOWN
        list.replaceChildren(...found.slice(0, SHOWN).map(row), rest)
        mark()
      }
      function renew() {
        keys = model.options.map(plain)
        filter.value = ""
        draw()
      }
      filter.oninput = draw
      model.on("options", renew)
      model.on("ticked", mark)
      renew()
      return box
    }
    """

    @property
    def values(self) -> list[str]:
        return [self.options[i] for i in self.ticked if i in range(len(self.options))]
