import signal

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import CHART, PAGES, Server
from glpea_ui.shared.shell import PAGES as TITLES
from tests.browser.actions import lead, press
from tests.helpers import until


@pytest.mark.parametrize("name", PAGES)
def test_each_page_as_the_first_visit_to_a_fresh_server(name, visit, tmp_path):
    with Server(tmp_path) as server:
        page = visit(server, name)
        expect(page.locator(CHART).first).to_be_visible()
        expect(page.get_by_role("heading", level=1)).to_have_text(TITLES[name])
        expect(page.locator("header").get_by_role("link")).to_have_count(5)
        expect(page.get_by_test_id("stSidebar")).to_have_count(0)
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {each.laddr.ip for each in sockets} <= {"127.0.0.1", "::1"}
    assert "Traceback" not in server.log.read_text()


def test_work_survives_ctrl_c_which_leaves_no_process(visit, tmp_path):
    with Server(tmp_path) as server:
        page = visit(server, "data")
        press(page, "Example plants")
        press(page, "Generate")
        expect(lead(page)).to_contain_text("Synthetic plant m7i12")
        page.goto("/optimize?ps=400&generations=5000")
        expect(lead(page)).to_contain_text("Searching")
        workers = server.workers
        server.process.send_signal(signal.SIGINT)
        server.process.wait(60)
        assert workers
        until(
            lambda: all(not w.is_running() or w.status() == psutil.STATUS_ZOMBIE for w in workers)
        )
        page.goto("about:blank")
    with Server(tmp_path, server.port):
        page.goto("/data")
        expect(lead(page)).to_contain_text("Synthetic plant m7i12")
        page.goto("/optimize")
        expect(page.get_by_text("of 5,000")).to_be_visible()
