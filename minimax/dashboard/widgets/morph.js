// Brings the page into line with new HTML by changing only what differs, so that focus, scrolling,
// half-typed text and open menus all survive.

const keyOf = (node) => node.nodeType !== Node.ELEMENT_NODE ? node.nodeName : [
  node.nodeName, node.id, node.classList[0], node.dataset.action, node.dataset.value,
].join()

function copyAttributes(old, wanted) {
  for (const name of old.getAttributeNames()) {
    // Whether a menu or a fold is open is the user's own business.
    if (!wanted.hasAttribute(name) && name !== "open") old.removeAttribute(name)
  }
  for (const {name, value} of wanted.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value)
  }
}

function drop(node) {
  const next = node.nextSibling
  node.remove()
  return next
}

/** Give `old` the children of `wanted`. `added` collects the elements that are new. */
export function morph(old, wanted, added) {
  const children = [...wanted.childNodes], keys = children.map(keyOf), toCome = new Map()
  for (const key of keys) toCome.set(key, (toCome.get(key) ?? 0) + 1)
  let at = old.firstChild
  const useless = (node, key) => keyOf(node) !== key
    && (node.nodeType !== Node.ELEMENT_NODE || !toCome.get(keyOf(node)))
  children.forEach((child, i) => {
    while (at && child.nodeType === Node.ELEMENT_NODE && useless(at, keys[i])) at = drop(at)
    toCome.set(keys[i], toCome.get(keys[i]) - 1)
    if (!at || keyOf(at) !== keys[i]) {
      old.insertBefore(child, at)
      if (child.nodeType === Node.ELEMENT_NODE) added.push(child)
      return
    }
    if (at.nodeType === Node.ELEMENT_NODE) {
      // A replay's script owns its elements. Another replay has another id, and so replaces them.
      if (!child.dataset.replay) {
        copyAttributes(at, child)
        morph(at, child, added)
      }
    } else if (at.nodeValue !== child.nodeValue) at.nodeValue = child.nodeValue
    at = at.nextSibling
  })
  while (at) at = drop(at)
}

/** Make each control show what its markup says, unless the user has yet to send their change. */
export function resetControls(root) {
  for (const control of root.querySelectorAll("input:not([type=file]), select")) {
    if (control.unsent || control.closest("[data-replay]")) continue
    if (control.type === "checkbox") control.checked = control.defaultChecked
    else if (control.options) control.value = control.querySelector("[selected]")?.value ?? ""
    else if (control.value !== control.defaultValue) control.value = control.defaultValue
  }
}
