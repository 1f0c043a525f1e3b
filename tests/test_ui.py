"""`soe ui` in a real browser, with the real daemon."""

import os
import shutil
import socket
import subprocess
import time

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import SOE, query, sound, wide, write


@pytest.fixture
def ui(tmp_path):
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on the PATH")
    root = write(tmp_path / "workspace", {"s.csv": wide(sound())})
    (root / "models.py").write_text("raise SystemExit('the wrong models')")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    with subprocess.Popen([SOE, "ui", "--port", str(port)], cwd=root, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield root, server.stdout.readline().split()[1]
        finally:
            server.terminate()
            assert server.wait(60) == 0
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", port)) != 0


def test_the_graph_shows_and_a_run_from_the_browser_publishes(ui):
    root, address = ui
    origin, outside = address.rsplit("/", 1)[0], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 2400, "height": 1200})
        page.route(
            lambda url: not url.startswith(origin), lambda route: (outside.append(route.request.url), route.abort())
        )
        page.goto(address)
        for group in ("files", "ingest", "quality", "raw", "staging", "intermediate", "risk", "analytics", "release"):
            expect(page.get_by_text(group, exact=True).first).to_be_visible(timeout=120_000)
        if picture := os.environ.get("SOE_TEST_SCREENSHOT"):
            page.wait_for_timeout(3000)
            page.screenshot(path=picture)
        page.get_by_role("button", name="Materialize all").click()
        deadline = time.monotonic() + 300
        while not (root / "published").exists() and time.monotonic() < deadline:
            page.wait_for_timeout(500)
        browser.close()
    assert query(root, "select score from health_ratings") == [(2.95,)]
    assert outside == []
