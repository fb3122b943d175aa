// The timeout runs only after the frame has been painted.
export default ({receipt}, frame) => {
  requestAnimationFrame(() => setTimeout(() => { receipt.tags = frame.tags }))
}
