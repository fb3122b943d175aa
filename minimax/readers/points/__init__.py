"""Stations, candidates and points to cover."""
