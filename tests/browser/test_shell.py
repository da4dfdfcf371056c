"""What every page has: its language, and controls and text that never fall behind the work."""

import re

from playwright.sync_api import expect

from benchmarks.dashboard import chart, move_slider
from tests.browser.actions import lead, press, tab

SMALL = "optimize?ps=40&generations=50"

# As Chrome does: each text node gives way to a <font>, and so does any that comes later.
TRANSLATOR = """root => {
    const translate = () => {
        const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT), texts = [];
        while (walker.nextNode()) texts.push(walker.currentNode);
        for (const text of texts.filter(text => !text.parentElement.closest("font, svg, style"))) {
            const font = document.createElement("font");
            font.textContent = text.data.replace("reached", "atteint");
            text.replaceWith(font);
        }
    };
    translate();
    setInterval(translate, 100);
}"""


def test_two_users_differ_in_language_and_a_switch_keeps_the_work_and_is_remembered(server, visit):
    page, english = visit(server, SMALL, locale="zh-CN"), visit(server, "data")
    expect(lead(page)).to_contain_text("GLPEA达到了")
    expect(page.locator("html")).to_have_attribute("lang", "zh")
    expect(english.get_by_role("heading", level=1)).to_have_text("Data")
    move_slider(page, "GSR")  # This and what follows reruns a fragment alone.
    expect(lead(page)).to_contain_text("把GSR从0.3调到0.35")
    page.get_by_text("碳排放与负荷偏差").click()
    expect(chart(page, "front").locator(".xtitle")).to_have_text("负荷偏差（吨）")
    tab(page, "工作原理")
    expect(page.get_by_text("第50代：")).to_be_visible()

    press(page, "English")
    expect(page.get_by_text("Generation 50:")).to_be_visible()
    expect(lead(page)).to_contain_text("Moving GSR from 0.3 to 0.35")
    tab(page, "Trade-offs")
    expect(chart(page, "front").locator(".xtitle")).to_have_text("Load spread (t)")
    page.reload()
    expect(lead(page)).to_contain_text("GLPEA reached")
    expect(page.locator("html")).to_have_attribute("lang", "en")

    english.goto("/?lang=zh")
    expect(english.get_by_role("heading", level=1)).to_have_text("数据")


def test_a_page_that_the_browser_translates_shows_the_newest_words(server, visit):
    page = visit(server, SMALL)
    expect(lead(page)).to_contain_text("Move a slider")
    page.locator("body").evaluate(TRANSLATOR)
    expect(lead(page)).to_contain_text("GLPEA atteint")
    page.wait_for_function("window.glpeaWatchesText")
    tab(page, "BETA and DR")
    sentence = page.locator(".st-key-said-perturbation")
    expect(sentence.locator("font").first).to_contain_text("by 20% of the gap")
    move_slider(page, "BETA")
    expect(sentence).to_contain_text("by 25% of the gap")
    expect(lead(page)).to_contain_text(re.compile("GLPEA atteint.*Moving BETA from 0.2 to 0.25"))
    expect(lead(page)).not_to_contain_text("Move a slider")
    expect(page.get_by_test_id("stException")).to_have_count(0)
