"""Tasks on the shared pool: bounded, in order, fair to short ones, and cancellable."""

import threading

import pytest

import minimax
from minimax.dashboard.runtime import pool
from minimax.dashboard.runtime import task as task_module
from minimax.dashboard.runtime.task import Task, Tasks
from minimax.methods.workers import Workers
from tests.common import until


@pytest.fixture
def tasks():
    return Tasks()


def started(tasks, work, is_search=True):
    task, results = Task(tasks, is_search), []
    task.start(work, results.append)
    return task, results


def test_searches_wait_in_order_and_can_leave_while_errands_go_past(tasks, monkeypatch):
    monkeypatch.setattr(task_module, "POOL", shared := pool.Pool(2))
    line, gate = [], threading.Event()
    for count in range(1, 6):
        line.append(started(tasks, lambda report, stop: gate.wait(120)))
        until(lambda count=count: len(shared.searches.seats) == count)
    tasks.poll()
    assert [task.place for task, _ in line] == [0, 0, 1, 2, 3]
    line[2][0].stop()
    _, errand = started(tasks, lambda report, stop: "read", is_search=False)
    until(lambda: errand and [task.place for task, _ in line] == [0, 0, 0, 1, 2], tasks.poll)
    gate.set()
    until(lambda: not tasks.busy, tasks.poll)
    assert [results for _, results in line] == [[True], [True], [], [True], [True]]
    assert not shared.searches.seats and not shared.errands.seats


def test_an_endless_search_does_not_starve_a_short_one(tasks, monkeypatch):
    monkeypatch.setattr(task_module, "POOL", pool.Pool(1))
    monkeypatch.setattr(pool, "TURN", 0.05)

    def search(**options):
        return started(
            tasks, lambda p, stop: minimax.design("georgia", 6, progress=p, stop=stop, **options)
        )

    endless, stopped = search(time_limit=3600)
    until(lambda: endless.progress, tasks.poll)
    _, short = search(effort="quick")
    until(lambda: short, tasks.poll)
    assert endless.running
    assert short[0].radius == minimax.design("georgia", 6, effort="quick").radius
    endless.stop()
    until(lambda: stopped, tasks.poll)
    assert stopped[0].stopped


def test_replays_are_made_one_at_a_time_and_are_not_kept_waiting_by_a_search(tasks, monkeypatch):
    monkeypatch.setattr(task_module, "POOL", shared := pool.Pool(1))
    search, _ = started(tasks, lambda report, stop: stop.wait(120))
    until(lambda: shared.searches.seats)
    gate, made = threading.Event(), []

    def work(report, stop):
        gate.wait(120)
        Workers(1, stop).check()

    replays = [Task(tasks, is_replay=True) for _ in range(3)]
    for replay in replays:
        replay.start(work, made.append)
    until(lambda: sorted(replay.place for replay in replays) == [0, 1, 2], tasks.poll)
    gate.set()
    until(lambda: len(made) == 3, tasks.poll)
    assert search.running
    search.stop()
    until(lambda: not tasks.busy, tasks.poll)


def test_the_last_request_wins_and_the_earlier_one_is_told_to_stop(tasks):
    told, done, task = threading.Event(), [], Task(tasks)
    task.start(lambda report, stop: (report("busy"), stop.wait(120) and told.set()), done.append)
    until(lambda: task.progress, tasks.poll)
    task.start(lambda report, stop: "second", done.append)
    until(lambda: told.is_set() and not tasks.busy, tasks.poll)
    assert done == ["second"]
