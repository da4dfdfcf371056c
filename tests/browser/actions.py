"""What a user does in the browser."""

from contextlib import suppress

from playwright.sync_api import expect

from tests.helpers import until


def settled(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def go(page, title):
    page.locator("header").get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", name=title)).to_be_visible()


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def upload(page, label, name, data):
    field = page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
    field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def download(page, name):
    settled(page)
    with page.expect_download() as arriving:
        press(page, name)
    return arriving.value.path().read_bytes()


def lead(page):
    return page.locator(".st-key-lead")


def figures(page):
    texts = page.get_by_test_id("stMetricValue").all_inner_texts()
    return [int(text.strip(" t").replace(",", "")) for text in texts[:4]]


def select_cell(page, editor, row, across):
    """Click a table's cell: `across` is a share of the table's width."""
    canvas = page.locator(f"[class*='st-key-{editor}-'] .dvn-scroller")
    canvas.scroll_into_view_if_needed()
    selected = page.locator(f"[role=gridcell][aria-selected=true][id$='-{row}']")
    position = {"x": across * canvas.bounding_box()["width"], "y": 52 + 35 * row}

    def clicked():  # The table learns of a scroll only a moment later, and misses until then.
        canvas.click(position=position)
        with suppress(AssertionError):
            expect(selected).to_have_count(1, timeout=3000)
            return True
        page.keyboard.press("Escape")
        return False

    until(clicked)


def type_in_cell(page, text):
    page.keyboard.press("Enter")
    field = page.locator("#portal input, #portal textarea")
    field.fill(text)
    field.press("Enter")
    expect(field).to_have_count(0)
