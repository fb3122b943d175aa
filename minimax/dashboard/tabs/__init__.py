"""The tabs other than the map, and the strip that chooses among them."""
