const CHUNK = 1 << 20

const encode = (blob) => new Promise((resolve, reject) => {
  const reader = new FileReader()
  reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "")
  reader.onerror = reject
  reader.readAsDataURL(blob)
})

/** A function that sends files to transfer.py, and reports the share that has gone. */
export function sender(model) {
  let answer = null
  model.on("msg:custom", (message) => { if ("more" in message) answer?.(message.more) })
  const send = (message) => new Promise((resolve) => { answer = resolve; model.send_msg(message) })

  async function sendAll(files, report) {
    const total = files.reduce((sum, file) => sum + file.size, 0)
    if (!await send({step: "begin", size: total})) return
    let sent = 0
    for (const file of files) {
      if (!await send({step: "file", name: file.name})) return
      for (let at = 0; at < file.size; at += CHUNK) {
        report?.(sent / total)
        const blob = file.slice(at, at + CHUNK)
        if (!await send({step: "chunk", data: await encode(blob)})) return
        sent += blob.size
      }
    }
    await send({step: "end"})
  }
  return (files, report) => sendAll(files, report).catch(() => send({step: "unreadable"}))
}
