"""What one browser tab knows: the store, its history, and the copy kept for a reload."""
