import {make} from "./dom.js"
import {sender} from "./transfer.js"

// Released pages stored their plans under these names and in this shape, so neither may change.
const NAME = "minimax-siting", QUIET_MS = 300, KEPT_MS = 7 * 24 * 3600e3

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

export function render({model, view}) {
  const mark = make("span", {className: "browser-storage"})
  // Panel may draw a component again, and a second restore would undo the work since the first.
  if (view.model.storageMark) return view.model.storageMark
  view.model.storageMark = mark
  let key, timer, fading, leaving = false
  const blocked = () => model.send_msg({step: "blocked"})
  const upload = sender(model)
  const put = (text) => stored((plans) => plans.put({text, at: Date.now()}, key))

  // As a popover, it lies above the whole page.
  const banner = mark.appendChild(make("div", {popover: "manual", ariaLive: "polite"}))
  function tell(words, actions = {}) {
    clearTimeout(fading)
    const buttons = Object.entries({...actions, Close: () => tell("")})
      .map(([textContent, onclick]) => make("button", {textContent, onclick}))
    banner.replaceChildren(words, ...buttons)
    banner.togglePopover(Boolean(words))
  }

  async function restore() {
    // A duplicated tab inherits the key, so all but a reload go on under a new one.
    const inherited = sessionStorage.getItem(NAME)
    const [navigation] = performance.getEntriesByType("navigation")
    const reloaded = navigation?.type === "reload"
    key = (reloaded && inherited) || crypto.getRandomValues(new Uint32Array(4)).join("-")
    const text = inherited && (await stored((plans) => plans.get(inherited)))?.text
    sessionStorage.setItem(NAME, key)
    async function bringBack() {
      await put(text)
      tell("Restoring your work…")
      await upload([new File([text], "plan.json")])
    }
    // A link that was followed in this tab says what to show, and the earlier work can wait.
    const linked = navigation?.type === "navigate" && new URL(navigation.name).search
    if (text && !linked) return bringBack()
    mark.dataset.kept ??= "none"
    if (text) tell("This is the link’s set-up.", {"Back to my work": () => bringBack().catch(blocked)})
  }
  async function afresh() {
    if (!confirm("Start afresh? The stations and scenarios are lost, unless you saved the plan."))
      return
    leaving = true
    await stored((plans) => plans.delete(key)).catch(() => {})
    location.assign(location.pathname)
  }
  const ready = new Promise((resolve) => {
    // A message sent before the page has been drawn would be lost.
    const page = view.model.document
    if (page.is_idle) resolve(); else page.idle.connect(resolve)
  }).then(restore).catch(blocked)

  const receive = {
    afresh,
    restored(problem) {
      const words = problem ? `Your work could not be restored. ${problem}` : "Your work is back."
      tell(words, {"Start afresh": afresh})
      if (!problem) fading = setTimeout(() => tell(""), 15000)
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
    for (const [kind, content] of Object.entries(message)) receive[kind]?.(content)
  })
  model.on("revision", () => {
    mark.dataset.kept = false
    clearTimeout(timer)
    timer = setTimeout(() => ready.then(() => model.send_msg({step: "want"})), QUIET_MS)
  })
  view.model.document.on_event("connection_lost", () => {
    if (!leaving) tell("The connection was lost. Reload to go on from the work kept in this tab.",
      {Reload: () => { leaving = true; location.reload() }})
  })
  view.model.document.on_event("client_reconnected", () => tell(""))
  window.onbeforeunload = (event) => { if (model.unsaved && !leaving) event.preventDefault() }
  return mark
}
