"""A study's speed-up on two workers: `python -m benchmarks.workers`."""

import time
from tempfile import TemporaryDirectory

from glpea_core.search.run import SEARCHES
from glpea_core.search.settings import Settings
from glpea_io.study.runner import Study, comparison_tasks

if __name__ == "__main__":
    tasks, seconds = comparison_tasks(["m7i12"], list(SEARCHES), 4, Settings()), []
    for workers in (1, 2):
        with TemporaryDirectory() as folder:
            began = time.perf_counter()
            list(Study(folder, Settings()).run(tasks, workers))
            seconds.append(time.perf_counter() - began)
    one, two = seconds
    print(f"{len(tasks)} runs: {one:.0f} s on one worker, {two:.0f} s on two, {one / two:.2f}×")
