"""Plays a run back in the browser, on any Bokeh map."""
