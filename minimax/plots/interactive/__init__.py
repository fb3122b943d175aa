"""Plots as HoloViews objects, for notebooks, the page and print alike.

HoloViews takes over a second to load, so import these modules only when a plot is wanted.
"""
