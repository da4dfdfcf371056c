import re
import signal

import psutil
from playwright.sync_api import expect

from benchmarks.dashboard import CHART, PAGES, Server
from glpea_core import write_plant
from glpea_ui.shared.shell import PAGES as TITLES
from tests.browser.actions import download, go, lead, press, settled, upload
from tests.helpers import small_plant, until


def test_every_page_opens_on_a_chart(server, visit):
    page = visit(server)
    for name in PAGES:
        go(page, TITLES[name])
        expect(page).to_have_url(re.compile(f"/{name}"))
        settled(page)
        expect(page.locator(CHART).first).to_be_visible()


def test_a_deep_link_has_the_menu_and_work_survives_ctrl_c_which_leaves_no_process(visit, tmp_path):
    with Server(tmp_path) as server:
        page = visit(server, "data")
        expect(page.locator("header").get_by_role("link")).to_have_count(len(PAGES))
        expect(page.get_by_test_id("stSidebar")).to_have_count(0)
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {each.laddr.ip for each in sockets} <= {"127.0.0.1", "::1"}
        press(page, "More")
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


def test_work_comes_back_by_its_link_without_a_cookie_and_moves_by_its_file(server, visit):
    page = visit(server, "data")
    upload(page, "Upload your plant", "mine.xlsx", write_plant(small_plant()))
    expect(lead(page)).to_contain_text("mine.xlsx")
    press(page, "Saved work")
    link = page.get_by_test_id("stCode").inner_text().strip()
    data = download(page, "Download all work")

    other = visit(server, "data")
    expect(lead(other)).to_contain_text("The example plant")
    press(other, "Saved work")
    upload(other, "Open a work file", "work.glpea", data)
    expect(lead(other)).to_contain_text("mine.xlsx")
    press(other, "Undo")
    expect(lead(other)).to_contain_text("The example plant")

    other.goto(link)
    expect(lead(other)).to_contain_text("mine.xlsx")
    expect(other).to_have_url(f"{server.url}/data")
    until(lambda: link[-32:] in other.evaluate("document.cookie"))
    other.reload()
    expect(lead(other)).to_contain_text("mine.xlsx")
    press(other, "Saved work")
    expect(other.get_by_text("This browser had before")).to_be_visible()
