import {sender} from "./transfer.js"

export function render({model}) {
  const box = document.createElement("div")
  box.innerHTML = `<button></button><input type="file" multiple hidden>`
  const [button, input] = box.children
  button.textContent = model.label
  button.title = model.hint
  const upload = sender(model)

  async function take(files) {
    if (!files.length || button.disabled) return
    button.disabled = true
    await upload(files, (share) => { button.textContent = `Sending ${Math.floor(100 * share)} %` })
    input.value = ""  // So that the same file can be chosen again.
    button.disabled = false
    button.textContent = model.label
  }

  button.onclick = () => input.click()
  input.onchange = () => take([...input.files])
  const target = model.whole_page ? window : button
  target.ondragover = (event) => event.preventDefault()
  target.ondrop = (event) => {
    event.preventDefault()
    event.stopPropagation()
    take([...event.dataTransfer.files])
  }
  return box
}
