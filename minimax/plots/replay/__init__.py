"""A run as a series of pictures, for the page's player and for an animation."""
