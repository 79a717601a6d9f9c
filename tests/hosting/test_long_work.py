"""Work in pieces and turns, with toy views. Events order the threads; nothing is timed."""

import contextlib
import dataclasses
import itertools
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from sinkevo import cli
from sinkevo.declaration.work import Data
from sinkevo.engine import cache, compute, turns
from tools.hosts import wait_until

calls = []


@pytest.fixture(autouse=True)
def _fresh(monkeypatch):
    calls.clear()
    monkeypatch.setattr(turns, "_quick", turns.Lane(places=2, queue=4))
    monkeypatch.setattr(turns, "_long", turns.Lane(places=1, queue=1))
    monkeypatch.setattr(turns, "cores", lambda: 1)
    monkeypatch.setattr(turns, "_company", turns._Company())
    for name in ("TURN_SECONDS", "SHARED_TURN_SECONDS", "LONE_TURN_SECONDS"):
        monkeypatch.setattr(turns, name, 1e-9)  # One piece a turn.


def square(n):
    calls.append(n)
    return Data({"value": n * n})


def running_sum(index, previous):
    calls.append(index)
    return Data({"value": index + (previous.summary["value"] if previous else 0)})


def squares(p, work):
    cells = work.each(lambda work, n: work.piece(square, n), range(6))
    return Data({"values": [cell and cell.summary["value"] for cell in cells]})


def sums(p, work):
    return work.chain(running_sum, count=6)[-1]


def runs_in_cells(p, work):
    cells = work.each(lambda work, count: work.chain(running_sum, count=count)[-1], [3, 6])
    return Data({"values": [cell and cell.summary["value"] for cell in cells]})


def take(setting, patient=False):
    with turns.take(setting, patient=patient) as outcome:
        return outcome


@pytest.mark.parametrize(
    ("view", "summary"),
    [
        (squares, {"values": [0, 1, 4, 9, 16, 25]}),
        (sums, {"value": 15}),
        (runs_in_cells, {"values": [3, 15]}),
    ],
)
def test_turns_resume_and_compute_each_piece_once(toy, view, summary):
    steps = [compute.advance(toy(view), 1e-9) for _ in range(6)]
    assert [step.finished for step in steps] == [False] * 5 + [True]
    assert [step.done for step in steps] == sorted(step.done for step in steps)
    assert steps[-1].data.summary == summary
    assert calls == list(range(6))


def test_workers_share_every_result_and_the_pieces_of_every_full_turn(toy):
    def in_another_worker(view, seconds):
        cache.shared.cache_clear()
        return compute.advance(settings[view], seconds).finished

    def same_pieces(p, work):
        return squares(p, work)

    settings = {view: toy(view) for view in (squares, same_pieces)}
    assert not any(in_another_worker(squares, 1e-9) for _ in range(4))
    assert all(in_another_worker(squares, 60) for _ in range(2))
    assert calls == [0, 1, 2, 3, 4, 5]
    assert in_another_worker(same_pieces, 60)
    assert calls[6:] == [4, 5]


def test_part_of_a_result_is_shared_but_never_passes_for_the_whole(toy):
    compute.advance(setting := toy(squares), 1e-9)
    assert compute.lookup(setting) is None
    latest = compute.latest(setting)
    assert (latest.data.summary["values"][:2], latest.done) == ([0, None], 1 / 6)


def test_a_failed_turn_frees_its_lease_and_its_place(toy):
    def failing(p, work):
        raise ZeroDivisionError

    for _ in range(5):
        with pytest.raises(ZeroDivisionError):
            take(toy(failing))


def test_complete_uses_every_core_and_reports_progress(toy, monkeypatch):
    monkeypatch.setattr(compute, "cores", lambda: 3)
    together, heard = threading.Barrier(3), []

    def abreast(p, work):
        return Data({"arrived": work.each(lambda work, n: together.wait(60), range(6))})

    assert sorted(compute.complete(toy(abreast), heard.append).summary["arrived"])[-1] == 2
    assert heard[:6] == pytest.approx([n / 6 for n in range(1, 7)])
    assert heard[-1] == 1


def test_the_command_shows_a_maps_progress_on_standard_error(capsys, monkeypatch):
    monkeypatch.setattr("sinkevo._progress._QUIET_SECONDS", -1)
    assert cli.main(["run", "enemy-free-sink", "map", "--set", "x_n=4", "--set", "y_n=3"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["summary"]
    assert "Computing: 50%\n" in printed.err
    assert printed.err.endswith("Computing: 100%\n")


def test_thirty_students_on_one_link_cause_one_computation(toy):
    setting = toy(squares)

    def student(_):
        wait_until(lambda: take(setting)[0].finished, 60)

    with ThreadPoolExecutor(30) as pool:
        list(pool.map(student, range(30)))
    assert calls == list(range(6))


@contextlib.contextmanager
def queueing(lane, names):
    """Lines the names up behind one of kind "r", and yields those called, or turned away, so far.

    A name's first letter is its kind.
    """
    served = []

    def queue(name):
        with lane.place(name[0]) as admitted:
            served.append(name if admitted else f"not {name}")

    with ThreadPoolExecutor(len(names)) as pool, lane.place("r"):
        for count, name in enumerate(names, start=2):
            pool.submit(queue, name)
            wait_until(lambda count=count: len(lane) + len(served) == count)
        yield served


def test_a_crowd_on_a_costly_view_is_served_in_order_and_keeps_out_no_other(monkeypatch):
    monkeypatch.setattr(turns, "WAIT_SECONDS", 60)
    lane = turns.Lane(places=1, queue=6)
    with queueing(lane, ["run 1", "run 2", "run 3", "run 4", "bars"]) as served:
        assert served == ["not run 4"]
        assert lane.is_crowded()
    assert served == ["not run 4", "bars", "run 1", "run 2", "run 3"]


def served_after_a_run_of_r(monkeypatch, tick, waiting):
    """The order in which `waiting` is served, once "r" has had 50 turns of one `tick` each."""
    clock = itertools.count(step=tick)
    monkeypatch.setattr(turns.time, "perf_counter", lambda: next(clock))
    monkeypatch.setattr(turns, "WAIT_SECONDS", 60)
    lane = turns.Lane(places=1, queue=20)
    for _ in range(50):
        with lane.place("r"):
            pass
    with queueing(lane, waiting) as served:
        pass
    return served


def test_views_share_the_time_equally_whatever_they_had_before(monkeypatch):
    served = served_after_a_run_of_r(monkeypatch, 1, ["p1", "p2", "p3", "r1", "r2", "r3"])
    assert served.index("r1") < served.index("p3") < served.index("r3")


def test_a_cheap_view_clears_its_queue_before_the_next_costly_turn(monkeypatch):
    waiting = ["run", "bars 1", "bars 2", "bars 3", "bars 4"]
    served = served_after_a_run_of_r(monkeypatch, turns.SAVED_SECONDS / 10, waiting)
    assert served[-1] == "run"


def test_one_person_gets_every_core_for_the_rest_of_a_picture_and_two_do_not(toy, monkeypatch):
    monkeypatch.setattr(turns, "cores", lambda: 3)
    together, threads = threading.Barrier(3), set()

    def abreast(p, work):
        return Data({"arrived": work.each(lambda work, n: together.wait(60), range(3))})

    def in_turn(p, work):
        work.each(lambda work, n: threads.add(threading.current_thread()), range(6))
        return Data()

    assert sorted(take(toy(abreast), patient=True)[0].data.summary["arrived"]) == [0, 1, 2]
    take(toy(in_turn), patient=True)
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("long", [True, False])
def test_progress_never_steps_back_between_rounds_of_refining(toy, long):
    def refined(p, work):
        for items in (range(4), range(4, 14), range(14, 16)):
            if None in work.each(lambda work, n: work.piece(square, n), items):
                break
        return Data()

    setting = toy(refined)
    setting = dataclasses.replace(setting, view=dataclasses.replace(setting.view, long=long))
    done = [compute.advance(setting, 1e-9).done for _ in range(16)]
    assert done == (sorted(set(done)) if long else sorted(done))
    assert done[-1] == 1


def test_long_work_waits_for_a_slider(toy, monkeypatch):
    monkeypatch.setattr(turns, "YIELD_SECONDS", 60)
    with ThreadPoolExecutor(1) as pool:
        with turns.take(toy(sums), patient=False):
            long_turn = pool.submit(take, toy(squares), patient=True)
            with pytest.raises(TimeoutError):
                long_turn.result(0.2)
            assert calls == [0]
        assert long_turn.result()[0].done == 1 / 6


def test_long_work_advances_even_if_sliders_never_stop(toy, monkeypatch):
    monkeypatch.setattr(turns, "YIELD_SECONDS", 0.01)
    with turns.take(toy(sums), patient=False):
        assert take(toy(squares), patient=True)[0].done == 1 / 6


def test_a_full_long_lane_says_busy_and_keeps_out_no_slider(toy, monkeypatch):
    monkeypatch.setattr(turns, "WAIT_SECONDS", 0.01)
    with contextlib.ExitStack() as stack:
        stack.enter_context(turns.take(toy(squares), patient=True))
        progress, busy = take(toy(squares), patient=True)
        assert (progress.data, progress.done, busy) == (None, 1 / 6, True)
        progress, busy = take(toy(sums))
        assert (progress.done, busy) == (1 / 6, False)
