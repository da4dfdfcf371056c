import psutil
import pytest

from glpea_ui.background.pool import CACHE_BYTES, WORKER_LOST, Call, Pool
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


@pytest.mark.parametrize(
    ("task", "words"),
    [(tasks.refuse, "No such thing."), (tasks.fail, "oops"), (tasks.die, WORKER_LOST)],
)
def test_a_failure_gives_a_message_and_the_next_run_works(pool, task, words):
    assert words in finish(pool, Call(task.__name__, task, ())).problems[0]
    assert finish(pool, Call(("next", words), tasks.echo, (3,))).result[1] == 3


def test_a_worker_that_died_while_idle_costs_no_run(pool):
    worker = psutil.Process(finish(pool, Call("pid", tasks.echo, (0,))).result[0])
    worker.kill()
    until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    assert finish(pool, Call("again", tasks.echo, (4,))).result[1] == 4


def test_the_cache_is_bounded(pool):
    calls = [
        Call(("big", n), tasks.echo, (bytes(CACHE_BYTES[False] // 3),), False) for n in range(3)
    ]
    for call in calls:
        finish(pool, call)
    assert [pool.cached(call) is not None for call in calls] == [False, True, True]
