"""The page in a real browser: its server in a thread, and Debian's Chromium under Playwright."""

import shutil
import socket
import threading
from contextlib import contextmanager

from garmin_tools.ui.access import LOOPBACK, Access
from garmin_tools.ui.server import make_app, make_server
from garmin_tools.ui.tiles import base_map
from garmin_tools.ui.workspace import Workspace
from playwright.sync_api import sync_playwright

# The browser must reach nothing but the servers of the tests.
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}",
]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_FLAGS)
        yield browser
        browser.close()


@contextmanager
def served(backups, port=None, files=(), tiles="none"):
    """Yields the page's address. In this process, a search sees only the ports and volumes of the test."""
    with socket.create_server((LOOPBACK, 0)) as listener:
        access = Access(listener.getsockname()[1])
        server = make_server(make_app(Workspace(port, backups, base_map(tiles)), access, files))
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            yield access.address
        finally:
            server.should_exit = True
            thread.join()
