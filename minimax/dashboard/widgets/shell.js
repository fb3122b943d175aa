import {listenForReplays} from "../replay/player.js"
import {listenForActions, listenForMenus, listenForUndo} from "./actions.js"
import {listenForBoards} from "./board.js"
import {make} from "./dom.js"
import {copyAddress, download, listenForFiles} from "./files.js"
import {morph, resetControls} from "./morph.js"

function prepareDocument(title) {
  document.title = title
  document.documentElement.lang = "en"
  document.body.style.margin = 0
  if (!document.querySelector("meta[name=viewport]")) {
    const content = "width=device-width, initial-scale=1"
    document.head.append(make("meta", {name: "viewport", content}))
  }
}

/** Each change of tab is a step in the browser's history, so that Back returns to the last one. */
function showAddress({tab, query}) {
  const address = location.pathname + query
  if (history.state?.tab && history.state.tab !== tab) history.pushState({tab}, "", address)
  else if (!history.state?.tab || location.search !== query) history.replaceState({tab}, "", address)
}

export function render({model, view}) {
  // Panel may draw a component again, and this one holds what the user is typing.
  if (view.model.page) return view.model.page
  const root = view.model.page = make("div", {className: "page", innerHTML: model.skeleton})
  let sent = 0, ready = false, opener = null
  const early = [], showing = {}, isIdle = () => showing.answered === sent
  prepareDocument(model.title)

  function act(element, action, ...values) {
    const name = element.closest("[data-view]")?.dataset.view
    if (!name) return
    const message = {view: name, action, values, number: ++sent}
    root.ariaBusy = "true"
    if (ready) model.send_msg(message); else early.push(message)
  }
  function start() {  // A message sent before the page has been drawn would be lost.
    ready = true
    model.send_msg({listening: true})
    early.splice(0).forEach((message) => model.send_msg(message))
  }

  function draw(part) {
    const focused = root.getRootNode().activeElement, added = []
    morph(part, make("template", {innerHTML: showing[part.dataset.part]}).content, added)
    if (isIdle()) resetControls(part)
    const find = (selector) => added.flatMap(
      (element) => element.matches(selector) ? [element] : [...element.querySelectorAll(selector)])[0]
    find("dialog")?.showModal()
    const wanted = find("[data-takes-focus]")
    if (wanted) {
      if (focused?.isConnected) opener = focused
      wanted.focus()
      wanted.scrollIntoView({block: "nearest"})
    } else if (focused && !focused.isConnected) {
      // Whatever had the focus has gone. The keyboard goes on from where the user came.
      const replay = focused.closest(".player, .player-waits") && root.querySelector("[data-action=replay]")
      const others = [replay, opener, part.querySelector("button, input"), root.querySelector("#run")]
      others.find((element) => element?.isConnected && element.offsetParent)?.focus({preventScroll: true})
    }
    const marked = part.querySelector("[data-reveal]")
    if (marked && marked !== part.revealed) marked.scrollIntoView({block: "nearest"})
    part.revealed = marked
  }
  for (const slot of root.querySelectorAll("[data-slot]")) {
    slot.append(model.get_child(slot.dataset.slot))
  }

  const goOn = listenForBoards(root, act, isIdle)
  const replays = listenForReplays(root, act, view.model.document)
  function show(changes) {
    Object.assign(showing, changes)
    root.dataset.screen = showing.screen
    if (isIdle()) showAddress(showing)
    for (const part of root.querySelectorAll("[data-part]")) {
      if (part.dataset.part in changes) draw(part)
    }
    replays.look()
    if (!isIdle() || !("answered" in changes)) return
    root.ariaBusy = null
    resetControls(root)
    goOn()
  }
  show(model.first)
  listenForActions(root, act)
  listenForMenus(root)
  listenForUndo(root, act)
  listenForFiles(root, model)
  window.onpopstate = ({state}) => state?.tab && act(root.querySelector("header nav"), "open_tab", state.tab)
  root.addEventListener("click", (event) => event.target.closest("[data-copies]") && copyAddress())
  model.on("msg:custom", (message) => {
    if (message.changes) show(message.changes)
    if (message.download) download(message.download)
    if (message.replay) replays.take(message.replay)
  })
  const page = view.model.document
  page.on_event("client_reconnected", start)
  if (page.is_idle) start(); else page.idle.connect(start)
  return root
}
