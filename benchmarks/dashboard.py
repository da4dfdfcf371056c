"""A real server and a real browser, for the benchmarks and the tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil
from playwright.sync_api import Browser, Locator, Page, Playwright

ROOT = Path(__file__).resolve().parent.parent
PAGES = ("data", "forecast", "optimize", "compare", "choose_plan", "track_plan")
CHART = ".js-plotly-plot .main-svg"


class Server:
    """`streamlit run app.py` on a free local port, keeping its saved work and log in `home`."""

    def __init__(self, home: Path, port: int = 0, folder: Path = ROOT) -> None:
        if not port:
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
        self.home, self.port, self.url = home, port, f"http://localhost:{port}"
        self.log = home / "server.log"
        command = ["streamlit", "run", "app.py", f"--server.port={port}", "--server.headless=true"]
        if folder != ROOT:
            command += ["--browser.gatherUsageStats=false", "--server.address=localhost"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", *command],
                cwd=folder,
                env=os.environ | {"GLPEA_HOME": str(home)},
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def __enter__(self) -> Self:
        for _ in range(1200):
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", self.port)):
                    return self
            if self.process.poll() is not None:
                break
            time.sleep(0.05)
        self.__exit__()
        raise TimeoutError(self.log.read_text())

    def __exit__(self, *_: object) -> None:
        if self.process.poll() is None:
            workers = self.workers
            self.process.kill()
            self.process.wait()
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.kill()

    @property
    def workers(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)


def chromium(playwright: Playwright) -> Browser:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    quiet.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost")
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium"),
        args=[*quiet, "--disable-gpu", "--enable-unsafe-swiftshader"],
    )


def chart(page: Page, key: str) -> Locator:
    return page.locator(f".st-key-{key} .glpea-chart.js-plotly-plot")


def traces(page: Page, key: str) -> dict[str, dict[str, Any]]:
    """The data that a chart is showing, by trace name."""
    script = "chart => chart.data.map(({name, x, y, customdata}) => ({name, x, y, customdata}))"
    return {trace["name"]: trace for trace in chart(page, key).evaluate(script)}


def move_slider(page: Page, symbol: str, keys: Sequence[str] = ("ArrowRight",)) -> None:
    for key in keys:
        page.get_by_role("slider", name=symbol).press(key)
