"""The Readings tab: a network as its readings describe it."""
