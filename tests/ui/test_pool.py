import sys
import time
from contextlib import closing

import pytest

from glpea_core.errors import SolverError
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_ui.background import pool as pools
from glpea_ui.background import process
from glpea_ui.background.pool import CACHE_BYTES, Call, Pool
from tests.helpers import until
from tests.ui import tasks


@pytest.fixture(scope="module")
def pool():
    pool = Pool(2)
    yield pool
    pool.close()


def finish(pool, call, owner="test"):
    (job,) = pool.watch(owner, [call])
    until(lambda: job.over)
    return job


def endless(pool, owner, batch, **options):
    (job,) = pool.watch(owner, [Call(owner, tasks.count_on, (), batch)], **options)
    until(lambda: job.update)
    return job


def test_a_result_seen_before_comes_from_the_cache(pool):
    call = Call("once", tasks.echo, (7,))
    first = finish(pool, call).result
    assert first[1] == 7
    assert pool.watch("another", [call])[0].result == first


def test_a_newer_call_cancels_the_older_one(pool):
    old = endless(pool, "slider", batch=True)
    # Batch calls may take only one of two workers, so this needs the one that the old call had.
    assert finish(pool, Call("new", tasks.echo, (1,)), "slider").result[1] == 1
    assert old.result is None


def test_a_closed_tab_frees_its_worker(pool):
    alive = [True]
    job = endless(pool, "tab", batch=True, alive=lambda: alive[0])
    alive[0] = False
    assert finish(pool, Call("after", tasks.echo, (2,))).result[1] == 2
    assert job.result is None


def test_batches_leave_room_for_a_live_run_that_can_be_stopped_early(pool):
    batches = pool.watch("batches", [Call(n, tasks.count_on, ()) for n in range(3)])
    until(lambda: batches[0].update)
    live = endless(pool, "live", batch=False)
    assert [job.started for job in batches] == [True, False, False]
    live.finishing = True
    assert until(lambda: live.result)[1] < 5999
    assert pool.cached(live.call) is None
    pool.watch("batches", [])


def test_owners_share_a_shared_call_until_the_last_one_leaves(pool):
    call = Call("front", tasks.count_on, (), shared=True)
    (job,) = pool.watch("first", [call])
    assert pool.watch("second", [call]) == [job]
    pool.watch("first", [])
    step = until(lambda: job.update)[1]
    until(lambda: job.update[1] > step + 20)
    assert finish(pool, Call("left", tasks.echo, (5,)), "second").result[1] == 5
    assert not job.over


def test_a_task_may_give_nothing_and_an_empty_update_erases_none(pool):
    job = finish(pool, Call("nothing", tasks.give_nothing, ()))
    assert (job.result, job.problems, job.update) == (None, [], "half way")


@pytest.mark.parametrize(
    ("task", "arguments", "words", "logged"),
    [
        (tasks.refuse, (), "No such thing.", None),
        (tasks.fail, (), "ZeroDivisionError: oops", 'raise ZeroDivisionError("oops")'),
        (tasks.exhaust, (), "more memory", "in exhaust"),
        (tasks.read_too_far, (), "EOFError: a short file", "in read_too_far"),
        (tasks.give_a_lambda, (), "pickle", "Traceback"),
        (tasks.echo, (lambda: None,), "pickle", "Traceback"),
        (tasks.die, (), "exit code 3", "exit code 3"),
        (tasks.crash, (), "signal 15", "signal 15"),
    ],
)
def test_a_failure_is_told_truly_and_the_next_run_works(
    pool, caplog, task, arguments, words, logged
):
    (problem,) = finish(pool, Call(task.__name__, task, arguments)).problems
    assert words in problem
    assert ("memory" in problem) == (task is tasks.exhaust)
    assert logged in caplog.text if logged else not caplog.text
    assert finish(pool, Call(("next", task), tasks.echo, (3,))).result[1] == 3


@pytest.fixture
def started(monkeypatch):
    """Every process that a new pool starts. They skip the core's imports, to start at once."""
    processes = []

    class Known(process.Process):
        def __init__(self):
            super().__init__()
            processes.append(self._process)

    prelude = f"""
import sys, types
core = sys.modules["glpea_core"] = types.ModuleType("glpea_core")
core.InputError = core.SolverError = type("Error", (Exception,), {{}})
core.message = core.paragraph = str
for name in {[each.__module__ for each in (SolverError, message, paragraph)]}:
    sys.modules[name] = core
"""
    monkeypatch.setattr(process, "COMMAND", [*process.COMMAND[:-1], prelude + process.COMMAND[-1]])
    monkeypatch.setattr(pools, "Process", Known)
    monkeypatch.setattr(pools, "STAGGER", 0)
    return processes


@pytest.mark.slow
def test_the_next_run_works_whenever_all_workers_are_killed(started):
    """Some are killed at work, some idle and some as they start. None is waited for."""
    with closing(Pool(3)) as pool:
        for turn in range(24):
            running = endless(pool, ("run", turn), batch=turn % 2 == 0)
            for each in list(started):
                each.kill()
            if turn % 3 == 0:
                until(lambda job=running: job.over)
                pool.watch("wake the idle ones", [])
                time.sleep(turn / 200)
                for each in list(started):
                    each.kill()
            job = finish(pool, Call(turn, tasks.echo, (turn,), turn % 4 < 2))
            assert job.problems == []
            assert job.result[1] == turn
            until(lambda job=running: job.over)
            assert "stopped unexpectedly: it was killed" in running.problems[0]


def test_a_worker_that_is_killed_as_it_starts_costs_no_run(started, monkeypatch):
    working = process.COMMAND
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", "input()"])
    with closing(Pool(1)) as pool:
        first = until(lambda: started)[0]
        (job,) = pool.watch("test", [Call("waits", tasks.echo, (4,), batch=False)])
        monkeypatch.setattr(process, "COMMAND", working)
        first.kill()
        until(lambda: job.over)
        assert job.result[1] == 4


@pytest.mark.parametrize(
    ("command", "words"),
    [([sys.executable, "-c", "exit(7)"], "exit code 7"), (["no-such-python"], "no-such-python")],
)
def test_workers_that_cannot_start_are_reported_and_tried_again(
    started, monkeypatch, command, words
):
    working = process.COMMAND
    monkeypatch.setattr(process, "COMMAND", command)
    with closing(Pool(1)) as pool:
        assert words in finish(pool, Call("first", tasks.echo, (1,), False)).problems[0]
        monkeypatch.setattr(process, "COMMAND", working)
        assert finish(pool, Call("second", tasks.echo, (2,), False)).result[1] == 2


def test_the_cache_is_bounded(pool):
    calls = [
        Call(("big", n), tasks.echo, (bytes(CACHE_BYTES[False] // 3),), False) for n in range(3)
    ]
    for call in calls:
        finish(pool, call)
    assert [pool.cached(call) is not None for call in calls] == [False, True, True]
