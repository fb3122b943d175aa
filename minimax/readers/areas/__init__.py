"""Regions, excluded areas and zones, from a name, a file or an object."""
