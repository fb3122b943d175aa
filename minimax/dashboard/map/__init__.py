"""The live map, and drawing and editing on it."""
