"""What an organiser does in the browser, all by keyboard, and the audit of a page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 800}
DESK = {"width": 1280, "height": 800}

_BUT_THE_MADE_UP_LANGUAGE = {"exclude": ["[lang=qq]"]}
_MOST_KEYS = 300
_NEXT_KEY = """target => {
    const focused = document.activeElement;
    if (focused === target) return null;
    if (!target.isConnected) return "renewed";
    if (target.type === "radio" && focused.name === target.name) return "ArrowDown";
    const follows = focused.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING;
    return follows ? "Tab" : "Shift+Tab";
}"""


def audit(page):
    """axe-core finds no serious fault, users' text made no element, and a phone shows it all."""
    page.wait_for_load_state()
    page.set_viewport_size(PHONE)
    faults = Axe().run(page, _BUT_THE_MADE_UP_LANGUAGE).response["violations"]
    serious = [fault for fault in faults if fault["impact"] in ("serious", "critical")]
    assert not serious, [(fault["id"], fault["nodes"][0]) for fault in serious]
    width = page.evaluate("document.documentElement.scrollWidth")
    assert width <= PHONE["width"], f"{page.url} is {width} pixels wide"
    assert page.locator("b, i").count() == 0, f"{page.url} took someone's text for markup"
    page.set_viewport_size(DESK)


def arrive(page, heading):
    expect(page.locator("h1")).to_contain_text(heading)


def reach(page, heading):
    arrive(page, heading)
    audit(page)


def control(page, name):
    """The first button or link that has these words."""
    return page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first


def tab_to(target):
    element = target.element_handle()
    target.page.wait_for_load_state()
    for _ in range(_MOST_KEYS):
        if (key := element.evaluate(_NEXT_KEY)) is None:
            return
        if key == "renewed":
            element = target.element_handle()
        else:
            target.page.keyboard.press(key)
    raise AssertionError(f"The keyboard never reached {target}")


def press(target, key="Enter"):
    tab_to(target)
    target.page.keyboard.press(key)


def follow(page, name):
    """Use a button or link, and wait for the page that it leads to."""
    target = control(page, name)
    tab_to(target)
    with page.expect_event("load"):
        page.keyboard.press("Enter")


def write(box, text):
    press(box, "ControlOrMeta+A")
    box.page.keyboard.insert_text(text)


def tick(box):
    press(box, "Space")
    expect(box).to_be_checked()


def select(box, words):
    tab_to(box)
    box.page.keyboard.type(words)
    expect(box.locator("option:checked")).to_have_text(words)


def upload(box, name, content):
    with box.page.expect_file_chooser() as asking:
        press(box, "Space")
    asking.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def download(link):
    with link.page.expect_download() as arriving:
        press(link)
    return arriving.value.path().read_bytes()


def ids(page, section="members"):
    return page.locator(f"#{section} tbody th").all_inner_texts()
