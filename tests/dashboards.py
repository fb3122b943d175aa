"""Drives the dashboard's state without a browser."""

import threading

import panel as pn

QUICK = {"n": "4", "samples": "2000", "particles": "2", "iterations": "5", "post_iterations": "5"}


def poll_until(state, condition):
    while not condition():
        threading.Event().wait(0.005)
        state.poll()


def run(state):
    state.start()
    poll_until(state, lambda: not state.running)


def markup(view):
    return "".join(pane.object for pane in view.layout.select(pn.pane.HTML))
