"""A fixed number of worker processes, and a bounded cache of what they have finished."""

import logging
import pickle
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cachetools import LRUCache

from glpea_core.messages import message
from glpea_ui.background import worker
from glpea_ui.background.process import Process

CACHE_BYTES = {False: 16_000_000, True: 48_000_000}
"""For live and for batch results apart, so that sliders never push a comparison out."""
STAGGER = 2.0
"""Seconds between the starts of workers, which would otherwise hold up the first page."""
STARTS = 4
"""Failed starts in a row, for each worker, after which waiting jobs are told of it."""

log = logging.getLogger(__name__)


class Call(NamedTuple):
    """`task(channel, *arguments)`. Calls with the same `key` must give the same result."""

    key: Hashable
    task: Callable[..., Any]
    arguments: tuple[Any, ...]
    batch: bool = True
    """Batch calls wait for live ones, and always leave a worker free for them."""
    shared: bool = False
    """Whether owners that want it at the same time get one job. Not for one to finish early."""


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
    """Set at the first update, or at the end."""
    ended: threading.Event = field(default_factory=threading.Event)
    """Set with the result or the problems. A cancelled job has neither."""

    @property
    def over(self) -> bool:
        return self.ended.is_set()

    def end(self, result: Any = None, problems: Sequence[str] = ()) -> None:
        self.result, self.problems = result, list(problems)
        self.ended.set()
        self.heard.set()


class Pool:
    """A job runs for as long as an owner is alive and has not asked for others in its place."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._batches = self._ready = self._failed_starts = 0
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
            known = {j.call.key: j for j in self._wanted() if j.call.shared and not j.over}
            known |= {job.call.key: job for job in self._owners.get(owner, (alive, []))[1]}
            jobs = [known.get(call.key) or self._job(call) for call in calls]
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

    def _job(self, call: Call) -> Job:
        job = Job(call)
        if call.key in self._caches[call.batch]:
            job.end(self.cached(call))
        return job

    def _wanted(self) -> list[Job]:
        self._owners = {name: owner for name, owner in self._owners.items() if owner[0]()}
        return [job for _, jobs in self._owners.values() for job in jobs]

    def _waiting(self) -> list[Job]:
        return [job for job in self._wanted() if not (job.started or job.over)]

    def _add_worker(self, more: int, delay: float) -> None:
        thread = threading.Timer(delay, self._serve, [more])
        thread.daemon = True
        thread.start()

    def _serve(self, more: int) -> None:
        """Keep one process at work, and have `more` follow it."""
        while process := self._start():
            if more:
                self._add_worker(more - 1, STAGGER)
                more = 0
            while (job := self._take(process)) and self._run(job, process):
                pass
            with self._changed:
                self._ready -= 1
            process.close()

    def _start(self) -> Process | None:
        """A process that is ready. None once the pool is closed.

        One that dies as it starts has harmed no job, so no job hears of it unless that goes on.
        """
        while not self._closed:
            try:
                process = Process()
                process.connection.read()
            except OSError as error:
                cause = str(error)
            except worker.Gone:
                cause = process.close()
            else:
                with self._changed:
                    self._ready, self._failed_starts = self._ready + 1, 0
                return process
            self._note_failed_start(cause)
            time.sleep(0.1)
        return None

    def _note_failed_start(self, cause: str) -> None:
        """After too many, fail the jobs that no worker will take, and rest until one more comes."""

        def stranded() -> list[Job]:
            return [] if self._ready else self._waiting()

        log.warning("A worker process could not start: %s.", cause)
        with self._changed:
            self._failed_starts += 1
            if self._failed_starts >= STARTS * self._size:
                self._failed_starts = 0
                problem = message("No worker process could be started: {cause}.", cause=cause)
                for job in stranded():
                    job.end(problems=[problem])
                self._changed.wait_for(lambda: self._closed or stranded(), 60)

    def _take(self, process: Process) -> Job | None:
        """Wait for the most urgent job. None once the pool is closed or the process has died."""
        with self._changed:
            while not self._closed and process.alive:
                room = self._batches < self._size - 1
                job = min(self._waiting(), key=lambda job: job.call.batch, default=None)
                if job and (room or not job.call.batch):
                    job.started = True
                    self._batches += job.call.batch
                    return job
                self._changed.wait(5)
        return None

    def _run(self, job: Job, process: Process) -> bool:
        """Whether the process can take another job."""
        begun = False
        try:
            process.connection.write(
                worker.GO_ON, pickle.dumps((job.call.task, job.call.arguments))
            )
            begun = bool(process.connection.read())
            self._follow(job, process.connection)
            return True
        except worker.Gone:
            cause = process.close()
            log.warning("A worker process stopped unexpectedly: %s.", cause)
            if begun:
                problem = message("The worker process stopped unexpectedly: {cause}.", cause=cause)
                job.end(problems=[problem])
            else:  # It was dead already, so another can have the job.
                job.started = False
        except Exception as error:
            log.exception("The task %s failed.", job.call.task.__name__)
            job.end(problems=[worker.described(error)])
        finally:
            with self._changed:
                self._batches -= job.call.batch
                self._changed.notify_all()
        return False

    def _follow(self, job: Job, connection: worker.Connection) -> None:
        word, body = connection.read()
        while word == worker.UPDATE:
            if (update := pickle.loads(body)) is not None:
                job.update = update
            job.heard.set()
            with self._changed:
                order = worker.FINISH if job.finishing else worker.GO_ON
                order = order if job in self._wanted() else worker.CANCEL
            connection.write(order)
            word, body = connection.read()
        if word == worker.RESULT:
            result = pickle.loads(body)
            with self._changed, suppress(ValueError):  # Larger than the whole cache.
                if not job.finishing:
                    self._caches[job.call.batch][job.call.key] = body
            job.end(result)
        elif word == worker.REFUSED:
            job.end(problems=pickle.loads(body))
        elif word == worker.FAILED:
            sentence, details = pickle.loads(body)
            log.error("The task %s failed.\n%s", job.call.task.__name__, details)
            job.end(problems=[sentence])
