"""The shared pool: bounded, in order, and fair to short runs."""

import threading
import time

import minimax
from minimax.dashboard import pool, runner


def until(condition):
    deadline = time.monotonic() + 60  # Only a bound on a hang.
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_runs_wait_in_order_show_their_place_and_can_leave(monkeypatch):
    monkeypatch.setattr(runner, "POOL", shared := pool.Pool(2))
    runs, gate = [], threading.Event()
    for count in range(1, 6):
        runs.append(runner.Run(lambda progress, stop: gate.wait()))
        until(lambda count=count: len(shared.line) == count)
    assert [run.place for run in runs] == [0, 0, 1, 2, 3]
    runs[2].stop.set()
    until(runs[2].done.is_set)
    assert [run.place for run in runs] == [0, 0, 0, 1, 2]
    gate.set()
    until(lambda: all(run.done.is_set() for run in runs))
    assert [run.returned for run in runs] == [True, True, False, True, True]
    assert not shared.line


def test_an_endless_run_does_not_starve_a_short_one(monkeypatch):
    monkeypatch.setattr(runner, "POOL", pool.Pool(1))
    monkeypatch.setattr(pool, "TURN", 0.05)

    def search(**options):
        return runner.Run(
            lambda p, stop: minimax.design("georgia", 6, progress=p, stop=stop, **options)
        )

    endless = search(time_limit=3600)
    until(lambda: endless.latest)
    short = search(effort="quick")
    until(short.done.is_set)
    assert not endless.done.is_set()
    assert short.result.radius == minimax.design("georgia", 6, effort="quick").radius
    endless.stop.set()
    until(endless.done.is_set)
    assert endless.result.stopped
