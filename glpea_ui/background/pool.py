"""A fixed number of worker processes, and a bounded cache of what they have finished."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cachetools import LRUCache

from glpea_ui.background import worker
from glpea_ui.paths import PACKAGE

CACHE_BYTES = {False: 16_000_000, True: 48_000_000}
"""For live and for batch results apart, so that sliders never push a comparison out."""
STAGGER = 2.0
"""Seconds between the starts of workers, which would otherwise hold up the first page."""
WORKER_LOST = "The worker process stopped unexpectedly, perhaps for lack of memory."


class Call(NamedTuple):
    """`task(channel, *arguments)`. Calls with the same `key` must give the same result."""

    key: Hashable
    task: Callable[..., Any]
    arguments: tuple[Any, ...]
    batch: bool = True
    """Batch calls wait for live ones, and always leave a worker free for them."""


@dataclass(eq=False)
class Job:
    call: Call
    started: bool = False
    finishing: bool = False
    """Set this to end the task early with what it has. Such a result is not cached."""
    update: Any = None
    result: Any = None
    problems: list[str] = field(default_factory=list)
    heard: threading.Event = field(default_factory=threading.Event)

    @property
    def over(self) -> bool:
        return self.result is not None or bool(self.problems)


class Pool:
    """A job runs for as long as its owner is alive and has not asked for others in its place."""

    def __init__(self, size: int) -> None:
        self._size, self._batches = size, 0
        self._changed = threading.Condition()
        self._owners: dict[Hashable, tuple[Callable[[], bool], list[Job]]] = {}
        self._caches: dict[bool, LRUCache] = {
            batch: LRUCache(limit, getsizeof=len) for batch, limit in CACHE_BYTES.items()
        }
        self._closed = False
        self._add_worker(size - 1, 0)

    def watch(
        self, owner: Hashable, calls: Sequence[Call], alive: Callable[[], bool] = lambda: True
    ) -> list[Job]:
        """The owner's jobs from now on. Any others that it had are cancelled."""
        with self._changed:
            had = {job.call.key: job for job in self._owners.get(owner, (alive, []))[1]}
            jobs = [had.get(call.key) or Job(call, result=self.cached(call)) for call in calls]
            self._owners[owner] = alive, jobs
            self._changed.notify_all()
        return jobs

    def cached(self, call: Call) -> Any:
        with self._changed:
            data = self._caches[call.batch].get(call.key)
        return data and pickle.loads(data)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._owners.clear()
            self._changed.notify_all()

    def _add_worker(self, more: int, delay: float) -> None:
        thread = threading.Timer(delay, self._serve, [more])
        thread.daemon = True
        thread.start()

    def _serve(self, more: int) -> None:
        """Keep one process at work, and have `more` follow it."""
        while not self._closed:
            job = None
            with suppress(Exception), _start_worker() as process:
                assert process.stdout
                pickle.load(process.stdout)
                if more:
                    self._add_worker(more - 1, STAGGER)
                    more = 0
                while job := self._take(process):
                    self._run(job, process)
                continue
            if job := job or self._take(None):  # No process would start: say so, and try again.
                job.problems = [WORKER_LOST]
                self._release(job)
            time.sleep(0.1)

    def _wanted(self) -> list[Job]:
        self._owners = {name: owner for name, owner in self._owners.items() if owner[0]()}
        return [job for _, jobs in self._owners.values() for job in jobs]

    def _take(self, process: subprocess.Popen | None) -> Job | None:
        """Wait for the most urgent job. None once the pool is closed or the process has died."""
        with self._changed:
            while not self._closed and (process is None or process.poll() is None):
                room = self._batches < self._size - 1
                waiting = [job for job in self._wanted() if not (job.started or job.over)]
                job = min(waiting, key=lambda job: job.call.batch, default=None)
                if job and (room or not job.call.batch):
                    job.started = True
                    self._batches += job.call.batch
                    return job
                self._changed.wait(5)
        return None

    def _run(self, job: Job, process: subprocess.Popen) -> None:
        assert process.stdin and process.stdout
        worker.write(process.stdin, (job.call.task, job.call.arguments))
        kind, body = pickle.load(process.stdout)
        while kind == worker.UPDATE:
            job.update = body
            job.heard.set()
            with self._changed:
                order = worker.FINISH if job.finishing else worker.GO_ON
                order = order if job in self._wanted() else worker.CANCEL
            worker.write(process.stdin, order)
            kind, body = pickle.load(process.stdout)
        if kind == worker.RESULT:
            data = pickle.dumps(body)
            with self._changed, suppress(ValueError):  # Larger than the whole cache.
                if not job.finishing:
                    self._caches[job.call.batch][job.call.key] = data
            job.result = body
        elif kind == worker.PROBLEMS:
            job.problems = body
        self._release(job)

    def _release(self, job: Job) -> None:
        job.heard.set()
        with self._changed:
            self._batches -= job.call.batch
            self._changed.notify_all()


def _start_worker() -> subprocess.Popen:
    path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", worker.__name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
    )
