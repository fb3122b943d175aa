"""The printable HTML pages of a plan. Each needs no other file and no network."""
