"""Questions about a network of stations."""
