"""Geometry on Earth: frames, coordinate systems, and mending and mapping rings."""
