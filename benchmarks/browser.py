"""Response times and memory in a real browser: `python -m benchmarks.browser [PART...]`.

The parts are `opening` and `sliding`, and `memory` if it is asked for.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.dashboard import PAGES, ROOT, Server, chart, chromium, move_slider
from benchmarks.measuring import header, row
from glpea_core import read_plant
from glpea_core.search.settings import Settings
from glpea_ui.background.pool import Pool
from glpea_ui.background.tasks import live_call
from glpea_ui.paths import DATA

PEER = """
import streamlit as st
st.plotly_chart({"data": [{"x": [1, 2], "y": [1, 2]}]})
"""
ROUNDS = 2

# Empty axes do not count.
HAS_CHART = """[...document.querySelectorAll(".js-plotly-plot:has(.main-svg)")].some(
    chart => chart.data.some(trace => trace.x?.length))"""

LEGS = {
    "sent": "Key to request",
    "begun": "Request to the script's start",
    "arrived": "Script and worker, to the chart's message",
    "drawing": "Message to Plotly",
    "shown": "Plotly to the screen",
}
"""By the stage of legs.js at which each ends."""


def first_chart(browser: Browser, server: Server, name: str) -> float:
    """In a new browser profile, so that no script is in its cache."""
    with browser.new_context() as context:
        page = context.new_page()
        began = time.perf_counter()
        page.goto(f"{server.url}/{name}", wait_until="commit")
        page.wait_for_function(HAS_CHART, polling=20, timeout=120_000)
        return time.perf_counter() - began


def opening(browser: Browser, home: Path) -> None:
    """A cold server has had no visit. A warm one has had one, to the same page."""
    (home / "app.py").write_text(PEER)
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in ("", *PAGES)}
    for name in [*list(times) * ROUNDS, ""]:
        with Server(home, folder=ROOT if name else home) as server:
            cold = first_chart(browser, server, name)
            time.sleep(5 if name else 1)  # The other workers start.
            times[name].append((cold, first_chart(browser, server, name)))
    header(["First chart", "Cold server", "Warm server"])
    for name, pairs in times.items():
        means, peer = np.mean(pairs, axis=0), np.mean(times[""], axis=0)
        cells = (f"{s:.1f} s ({s / p:.2f}×)" for s, p in zip(means, peer, strict=True))
        row(name or "Streamlit with one chart and nothing else", *cells)


def response(page: Page, symbol: str, key: str) -> dict[str, float]:
    """A second after the last run has ended, while other seeds are being checked."""
    page.wait_for_timeout(1000)
    old = float(page.get_by_role("slider", name=symbol).input_value())
    chart(page, "front").evaluate("(...given) => watchMove(...given)", f"{symbol} {old:g}")
    move_slider(page, symbol, [key])
    times = page.wait_for_function("window.moved", polling=500).json_value()
    page.get_by_text(f"Moving {symbol} from {old:g} to").wait_for()
    return times


def first_front() -> float:
    """Seconds from asking an idle worker for a run until the server has its first front."""
    pool, plant, times = Pool(2), read_plant(DATA / "example.xlsx"), []
    for seed in range(9):
        began = time.perf_counter()
        (job,) = pool.watch("tab", [live_call(plant, "glpea", Settings(seed=seed))])
        job.heard.wait()
        times.append(time.perf_counter() - began)
        job.ended.wait()
        assert job.result, job.problems
    pool.close()
    return float(np.median(times[1:]))


def sliding(page: Page, server: Server) -> None:
    page.add_init_script(path=Path(__file__).with_name("legs.js"))
    page.goto(f"{server.url}/optimize")
    page.get_by_text("GLPEA reached").wait_for()
    entries = page.evaluate("history.length")
    moves = [symbol for symbol in ("PS", "GSR", "BETA", "DR") for _ in range(2)]
    new = [response(page, symbol, "ArrowRight") for symbol in moves]
    seen = [response(page, symbol, "ArrowLeft") for symbol in moves[::-1]]
    stages = ["pressed", *LEGS]
    times = np.array([[[move[s] for s in stages] for move in kind] for kind in (new, seen)]) / 1000
    legs, whole = np.median(np.diff(times), axis=1), times[..., -1] - times[..., 0]
    header(["Slider to front", "A new setting", "A setting seen before"])
    for label, pair in zip(LEGS.values(), legs.T, strict=True):
        row(label, *(f"{seconds:.3f} s" for seconds in pair))
    row("All, median", *(f"{seconds:.3f} s" for seconds in np.median(whole, axis=1)))
    row("All, worst", *(f"{seconds:.3f} s" for seconds in whole.max(axis=1)))
    row("The worker's part, timed alone", f"{first_front():.3f} s", "")
    row("Entries added to the history", page.evaluate("history.length") - entries, "")


def memory(page: Page, server: Server) -> None:
    """Short runs, so that each finishes and is cached."""
    page.goto(f"{server.url}/optimize?generations=40&gsr=0&beta=0")
    page.get_by_text("GLPEA reached").wait_for()
    header(["Slider moves", "Server and workers"])
    for move in range(1, 201):
        sweep = "ArrowLeft" if move // 20 % 2 else "ArrowRight"
        before = page.url
        move_slider(page, *(("GSR", [sweep]) if move % 20 else ("BETA", ["ArrowRight"])))
        page.wait_for_function("before => location.href !== before", arg=before)
        page.wait_for_timeout(300)
        if move % 50 == 0 or move == 1:
            processes = [psutil.Process(server.process.pid), *server.workers]
            row(move, f"{sum(each.memory_info().rss for each in processes) / 1e6:.0f} MB")


if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = chromium(playwright)
        for part in sys.argv[1:] or ["opening", "sliding"]:
            with TemporaryDirectory() as folder:
                if part == "opening":
                    opening(browser, Path(folder))
                else:
                    with Server(Path(folder)) as server, browser.new_page() as page:
                        page.set_default_timeout(120_000)
                        {"sliding": sliding, "memory": memory}[part](page, server)
            print()
