"""The Quit button, by keyboard in a browser."""

import pytest
from playwright.sync_api import expect
from web.organiser import follow, reach
from web.pools import hopeless
from web.serving import PATIENCE, Server


def test_pages_have_the_button_and_asking_ends_nothing(server):
    for path in ("/", "/verify", "/nothing"):
        assert 'action="/quit"' in server.get(path).html
    assert "No draw is running" in server.get("/quit").text


@pytest.mark.slow
def test_quit_asks_while_a_draw_runs_and_then_ends_the_server_and_its_workers(window, tmp_path):
    with Server(tmp_path / "OneDrive" / "bylot") as server, window.new_page() as page:
        page.goto(server.link)
        reach(page, "Select")
        expect(page.locator(".box.warn")).to_contain_text("seems to be copied to OneDrive")
        expect(page.locator("main")).not_to_contain_text("stay on this computer")
        home = server.upload(*hopeless())
        endless = server.post(f"{home}/method", server.method_form(home)).path

        follow(page, "Quit")
        reach(page, "Quit bylot?")
        follow(page, "Keep bylot running")
        assert page.url == server.link + endless
        follow(page, "Quit")
        workers = server.workers()
        follow(page, "Quit anyway")
        assert workers
        assert not any(worker.is_running() for worker in workers)
        assert server.process.wait(PATIENCE) == 0
        reach(page, "bylot has stopped")
        expect(page.locator("body")).to_have_css("margin-left", "0px")
    with Server(server.folder) as again:
        assert "Cut off" in again.get("/").text


@pytest.mark.slow
def test_an_open_page_reports_once_a_minute(window, server):
    with window.browser.new_context() as context:
        page = context.new_page()
        page.clock.install()
        page.goto(server.link)
        with page.expect_request(lambda request: request.method == "HEAD") as sent:
            page.clock.run_for(60_000)
        assert sent.value.response().status == 200
