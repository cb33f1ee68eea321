"""From a double click to a verified panel, in real browsers."""

import json
import os
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from unpacked import PATIENCE, Visitor
from web.conftest import _BROWSERS, _OFFLINE

from tools import conda_forge

DRIVER = Path(__file__).parents[3] / "build" / "geckodriver"
FIREFOX_OFFLINE = {
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
}


def find(*names):
    return next(filter(None, map(shutil.which, names)), None)


class Chromium:
    """Each method waits for what its XPath names."""

    def __init__(self):
        path = find(os.environ.get("BYLOT_BROWSER") or "chromium", *_BROWSERS)
        assert path, "No Chromium was found. Install it, or name it in BYLOT_BROWSER."
        self._playwright = sync_playwright().start()
        self._page = self._playwright.chromium.launch(
            executable_path=path, args=_OFFLINE
        ).new_page()
        self._page.set_default_timeout(1000 * PATIENCE)
        self.open = self._page.goto
        self.close = self._playwright.stop

    def click(self, xpath):
        self._page.locator(xpath).first.click()

    def texts(self, xpath):
        self._page.locator(xpath).first.wait_for()
        return self._page.locator(xpath).all_inner_texts()


class Firefox:
    """The same through Selenium, since Playwright drives only its own build of Firefox."""

    def __init__(self):
        options = webdriver.FirefoxOptions()
        options.binary_location = find("firefox-esr", "firefox") or pytest.skip("No Firefox.")
        options.add_argument("-headless")
        for name, value in FIREFOX_OFFLINE.items():
            options.set_preference(name, value)
        conda_forge.install(["geckodriver"], DRIVER)
        service = webdriver.FirefoxService(str(next(DRIVER.glob("**/bin/geckodriver*"))))
        driver = webdriver.Firefox(options, service)
        self._wait = WebDriverWait(driver, PATIENCE, 0.1, [StaleElementReferenceException])
        self.open = driver.get
        self.close = driver.quit

    def click(self, xpath):
        self._wait.until(lambda driver: driver.find_element(By.XPATH, xpath).click() or True)

    def texts(self, xpath):
        return self._wait.until(
            lambda driver: [element.text for element in driver.find_elements(By.XPATH, xpath)]
        )


def control(words):
    return f"//*[self::a or self::button][contains(., '{words}')][not(@disabled)]"


@pytest.mark.parametrize("kind", [Chromium, Firefox])
def test_an_organiser_draws_the_example_and_quits(organiser, kind):
    with closing(kind()) as browser, organiser.launch() as (process, link):
        browser.open(link)
        for words, heading in [
            ("Try the example", "Quotas"),
            ("Go on to the draw", "The draw"),
            ("Review the real draw", "Review"),
            ("Commit to this plan", "The plan is fixed"),
            ("Draw the panel", "Your panel of 40"),
        ]:
            browser.click(control(words))
            browser.texts(f"//h1[contains(., '{heading}')]")
        browser.texts("//a[contains(@href, 'record.json')]")
        members = browser.texts("//*[@id='members']//tbody//th")
        browser.click(control("Quit"))
        assert process.wait(PATIENCE) == 0

    (record,) = organiser.home.glob("Documents/bylot/**/record.json")
    assert len(members) == 40
    assert members == json.loads(record.read_bytes())["members"]
    organiser.run("example", "demo")
    organiser.run("verify", str(record), "demo/pool.csv", "demo/quotas.csv")


def test_a_second_launch_opens_the_first(organiser):
    with organiser.launch() as (first, link):
        with organiser.launch() as (second, again):
            assert second.wait(PATIENCE) == 0
        assert again == link
        assert first.poll() is None
        assert "Try the example" in Visitor(again).page
