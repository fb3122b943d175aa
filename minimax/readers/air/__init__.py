"""Readings at stations, and pollution surfaces."""
