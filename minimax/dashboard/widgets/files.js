import {make} from "./dom.js"
import {sender} from "./transfer.js"

/** Send the files that are dropped anywhere, or chosen through a button with `data-choose`. */
export function listenForFiles(root, model) {
  const input = make("input", {type: "file", multiple: true, hidden: true})
  const banner = make("div", {className: "drop", ariaLive: "polite"})
  const upload = sender(model)
  let sending = false
  root.append(input, banner)

  async function take(files) {
    banner.textContent = ""
    if (!files.length || sending) return
    sending = true
    await upload(files, (share) => {
      if (share) banner.textContent = `Sending ${Math.floor(100 * share)} %`
    })
    input.value = banner.textContent = ""  // So that the same file can be chosen again.
    sending = false
  }
  root.addEventListener("click", (event) => event.target.closest("[data-choose]") && input.click())
  input.onchange = () => take([...input.files])
  window.ondragover = (event) => {
    event.preventDefault()
    if (event.dataTransfer.types.includes("Files")) banner.textContent = "Drop the file to add it"
  }
  window.ondragleave = (event) => { if (!event.relatedTarget) banner.textContent = "" }
  window.ondrop = (event) => {
    event.preventDefault()
    take([...event.dataTransfer.files])
  }
}

export function download({name, data}) {
  const text = atob(data), bytes = new Uint8Array(text.length)
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
  const href = URL.createObjectURL(new Blob([bytes]))
  make("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

const byHand = () => prompt("Copy this link:", location.href)

/** Browsers offer the clipboard only to localhost and HTTPS, and a class's server is neither. */
export function copyAddress() {
  if (navigator.clipboard) navigator.clipboard.writeText(location.href).catch(byHand)
  else byHand()
}
