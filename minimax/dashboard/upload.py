"""A button that takes files, chosen or dropped, and hands their bytes to a callback.

The stock widgets check sizes only in the browser. Here the server counts each chunk, and the
browser sends the next only when asked, so a large file leaves room for other messages.
"""

import base64
import io
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from minimax.dashboard import controls
from minimax.errors import InputError
from minimax.readers.limits import MAX_UPLOAD

MAX_FILES = 50

_SCRIPT = """
const CHUNK = 1 << 20

const encode = (blob) => new Promise((resolve, reject) => {
  const reader = new FileReader()
  reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "")
  reader.onerror = reject
  reader.readAsDataURL(blob)
})

export function render({model}) {
  const box = document.createElement("div")
  box.innerHTML = `<button></button><input type="file" multiple hidden>`
  const [button, input] = box.children
  button.textContent = model.label
  button.title = model.hint
  let answer = () => {}
  model.on("msg:custom", ({more}) => answer(more))
  const send = (message) => new Promise((resolve) => { answer = resolve; model.send_msg(message) })

  async function upload(files) {
    const total = files.reduce((sum, file) => sum + file.size, 0)
    if (!await send({step: "begin", size: total})) return
    let sent = 0
    for (const file of files) {
      if (!await send({step: "file", name: file.name})) return
      for (let at = 0; at < file.size; at += CHUNK) {
        button.textContent = `Sending ${Math.floor(100 * sent / total)} %`
        const blob = file.slice(at, at + CHUNK)
        if (!await send({step: "chunk", data: await encode(blob)})) return
        sent += blob.size
      }
    }
    await send({step: "end"})
  }
  async function take(files) {
    if (!files.length || button.disabled) return
    button.disabled = true
    await upload(files).catch(() => send({step: "unreadable"}))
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
"""


class Upload(JSComponent):
    """Calls `on_files({name: bytes})` when an upload is whole, or `on_refused(error)`."""

    label = param.String("Load a file")
    hint = param.String()
    whole_page = param.Boolean(False, doc="Whether to take files dropped anywhere on the page.")

    _esm = _SCRIPT
    _stylesheets = [controls.CSS, "button { width: 100%; height: 32px; }"]  # noqa: RUF012

    def __init__(
        self,
        on_files: Callable[[dict[str, bytes]], None],
        on_refused: Callable[[InputError], None],
        limit: int = MAX_UPLOAD,
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self._on_files, self._on_refused, self._limit = on_files, on_refused, limit
        self._files: dict[str, io.BytesIO] | None = None

    def _handle_msg(self, data: Any) -> None:
        self._send_msg({"more": self.receive(data)})

    def receive(self, message: dict[str, Any]) -> bool:
        """Take one message from the browser, and say whether to send the next."""
        try:
            whole = self._take(message)
        except (KeyError, IndexError, TypeError, ValueError) as error:
            self._files = None
            broken = InputError("The upload was interrupted. Try again.")
            self._on_refused(error if isinstance(error, InputError) else broken)
            return False
        if whole:
            self._on_files(whole)
        return self._files is not None

    def _take(self, message: dict[str, Any]) -> dict[str, bytes] | None:
        step, files = message["step"], self._files
        if step == "begin":
            self._check(message["size"])
            self._files = {}
        elif files is None:
            return None
        elif step == "file":
            name = str(message["name"]).replace("\\", "/").rpartition("/")[2][-200:]
            if name in files:
                raise InputError(f"Two of the files are called {name}. Load one of them.")
            if len(files) == MAX_FILES:
                raise InputError(f"Load at most {MAX_FILES} files together, or zip them.")
            files[name] = io.BytesIO()
        elif step == "chunk":
            chunk = base64.b64decode(message["data"], validate=True)
            self._check(len(chunk) + sum(file.tell() for file in files.values()))
            list(files.values())[-1].write(chunk)
        elif step == "end":
            self._files = None
            return {name: file.getvalue() for name, file in files.items()}
        else:
            raise InputError("The browser could not read that. If it is a folder, zip it first.")
        return None

    def _check(self, size: int) -> None:
        if size > self._limit:
            raise InputError(
                f"The upload is over the limit of {self._limit / 2**20:,.0f} MB. "
                "Zip it, or export only the part that you need."
            )
