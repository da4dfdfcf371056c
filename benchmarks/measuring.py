"""Time, memory and tables, for all the benchmarks."""

import multiprocessing
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    """The result, and the processor seconds that it took."""
    began = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - began


def peak_megabytes() -> float:
    """The most that this process has held. Linux only."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """So that `peak_megabytes` counts this call alone."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(names: Iterable[str]) -> None:
    row(*(names := list(names)))
    print("|" + "---|" * len(names))
