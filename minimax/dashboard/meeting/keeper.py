"""Keeps a copy of the plan in the user's own browser, and brings it back after a reload.

The server stores nothing, so no visitor can reach another's work. A copy that comes back is read
like any uploaded plan, under the same limits.
"""

from functools import partial
from typing import Any

import param
from panel.custom import JSComponent

from minimax.dashboard.meeting.work import Work
from minimax.dashboard.upload import Upload
from minimax.errors import InputError
from minimax.writers.plan_json import encode_plan

_WATCHED = ("region", "baseline", "design", "population", "within", "typed", "effort", "polish")

_SCRIPT = """
const NAME = "minimax-siting", CHUNK = 1 << 20, QUIET_MS = 300, KEPT_MS = 7 * 24 * 3600e3

const opened = () => new Promise((resolve, reject) => {
  const request = indexedDB.open(NAME, 1)
  request.onupgradeneeded = () => request.result.createObjectStore("plans").createIndex("at", "at")
  request.onsuccess = () => resolve(request.result)
  request.onerror = () => reject(request.error)
})
async function stored(use) {
  const database = await opened()
  return new Promise((resolve, reject) => {
    const transaction = database.transaction("plans", "readwrite")
    const request = use(transaction.objectStore("plans"))
    transaction.oncomplete = () => resolve(request?.result)
    transaction.onabort = () => reject(transaction.error)
  }).finally(() => database.close())
}
function prune(plans) {
  const old = plans.index("at").getAllKeys(IDBKeyRange.upperBound(Date.now() - KEPT_MS))
  old.onsuccess = () => old.result.forEach((key) => plans.delete(key))
}

let banner = null
function tell(words, actions = {}) {
  banner?.remove()
  if (!words) return
  banner = document.body.appendChild(document.createElement("div"))
  banner.className = "keeper-note"
  banner.ariaLive = "polite"
  banner.style.cssText = `position: fixed; z-index: 2000; top: 10px; right: 16px; max-width: 520px;
    display: flex; gap: 10px; align-items: center; padding: 7px 12px; border-radius: 4px;
    font: 14px/1.3 Roboto, sans-serif; color: #1f2933; background: #fff4e0;
    box-shadow: 0 2px 8px #0005`
  banner.append(words)
  for (const [textContent, onclick] of Object.entries({...actions, Close: () => tell("")})) {
    const button = Object.assign(document.createElement("button"), {textContent, onclick})
    button.style.cssText = `font: inherit; font-weight: 500; white-space: nowrap; padding: 4px;
      color: #0b3c68; background: none; border: 0; cursor: pointer`
    banner.append(button)
  }
}

export function render({model, view}) {
  const mark = document.createElement("span")
  mark.className = "keeper"
  // Panel may draw a component again, and a second restore would undo the work since the first.
  if (view.model._mark) return view.model._mark
  view.model._mark = mark
  let key, timer, leaving = false, answer = () => {}
  const blocked = () => model.send_msg({step: "blocked"})
  const send = (message) => new Promise((resolve) => { answer = resolve; model.send_msg(message) })
  const put = (text) => stored((plans) => plans.put({text, at: Date.now()}, key))

  async function restore() {
    // A duplicated tab inherits the key, so all but a reload go on under a new one.
    const inherited = sessionStorage.getItem(NAME)
    const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload"
    key = (reloaded && inherited) || crypto.getRandomValues(new Uint32Array(4)).join("-")
    const text = inherited && (await stored((plans) => plans.get(inherited)))?.text
    if (text) await put(text)
    sessionStorage.setItem(NAME, key)
    if (!text) { mark.dataset.kept ??= "none"; return }
    tell("Restoring your work…")
    if (!await send({step: "begin", size: text.length})) return
    if (!await send({step: "file", name: "plan.json"})) return
    for (let at = 0; at < text.length; at += CHUNK) {
      if (!await send({step: "chunk", data: btoa(text.slice(at, at + CHUNK))})) return
    }
    await send({step: "end"})
  }
  async function afresh() {
    if (!confirm("Start afresh? The stations and scenarios are lost, unless you saved the plan."))
      return
    leaving = true
    await stored((plans) => plans.delete(key)).catch(() => {})
    location.reload()
  }
  const ready = new Promise((resolve) => {
    // A message sent before the page has been drawn would be lost.
    const page = view.model.document
    if (page.is_idle) resolve(); else page.idle.connect(resolve)
  }).then(restore).catch(blocked)

  const receive = {
    more: (more) => answer(more),
    afresh,
    restored(problem) {
      const words = problem ? `Your work could not be restored. ${problem}` : "Your work is back."
      tell(words, {"Start afresh": afresh})
      const shown = banner
      if (!problem) setTimeout(() => shown.remove(), 15000)
    },
    plan({text, revision}) {
      if (leaving) return
      put(text).then(() => {
        mark.dataset.kept = revision === model.revision
        return stored(prune)
      }).catch(blocked)
    },
  }
  model.on("msg:custom", (message) => {
    for (const [kind, content] of Object.entries(message)) receive[kind](content)
  })
  model.on("revision", () => {
    mark.dataset.kept = false
    clearTimeout(timer)
    timer = setTimeout(() => ready.then(() => model.send_msg({step: "want"})), QUIET_MS)
  })
  view.model.document.on_event("connection_lost", () => {
    if (!leaving) tell("The connection was lost. Reload to go on from the work kept in this tab.",
      {Reload: () => location.reload()})
  })
  view.model.document.on_event("client_reconnected", () => tell(""))
  return mark
}
"""


class Keeper(JSComponent):
    """The browser asks for the plan once `revision` has been still for a moment."""

    revision = param.Integer(0, doc="Counts the changes to the work.")

    _esm = _SCRIPT

    def __init__(self, work: Work, **params: Any) -> None:
        super().__init__(**params)
        self._work = work
        self._upload = Upload(self._restore, self._refuse)
        self._restoring = False
        work.state.param.watch(self._changed, list(_WATCHED))
        work.param.watch(self._changed, "scenarios")

    def start_afresh(self) -> None:
        """Have the browser ask the user, drop its copy, and load an empty page."""
        self._send_msg({"afresh": True})

    def _changed(self, *events: object) -> None:
        self.revision += 1

    def _handle_msg(self, data: Any) -> None:
        if data.get("step") == "blocked":
            self._work.unkept = "This browser’s storage is full or turned off. Save the plan."
        elif data.get("step") != "want":
            self._send_msg({"more": self._upload.receive(data)})
        elif not self._restoring:  # Or an empty page would overwrite the copy that is being read.
            self._encode()

    def _encode(self) -> None:
        work, plan, revision = self._work, self._work.plan(), self.revision

        def send(text: str) -> None:
            work.unkept = ""
            self._send_msg({"plan": {"text": text, "revision": revision}})

        def failed(error: InputError) -> None:
            work.unkept = str(error)

        work.state.jobs.submit("keep plan", lambda: encode_plan(plan).decode(), send, failed)

    def _restore(self, files: dict[str, bytes]) -> None:
        self._restoring = True
        data = next(iter(files.values()))
        self._work.open(data, partial(self._report, ""), self._refuse, "restore plan")

    def _refuse(self, error: InputError) -> None:
        self._report(str(error))

    def _report(self, problem: str) -> None:
        self._restoring = False
        self._send_msg({"restored": problem})
