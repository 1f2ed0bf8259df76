"""The page's server in this process, and the requests that the page would make."""

import time
from contextlib import contextmanager

from garmin_tools.ui.access import Access
from garmin_tools.ui.server import make_app
from garmin_tools.ui.tiles import base_map
from garmin_tools.ui.workspace import Workspace
from starlette.testclient import TestClient

import garmin

ACCESS = Access(port=8123)
ORIGIN = "http://127.0.0.1:8123"
_PATIENCE = 60  # Seconds. Only a test that has failed waits that long.


class Page:
    def __init__(self, http):
        self.http = http

    def get(self, path):
        return self._answer(self.http.get(f"/api/{path}"))

    def post(self, path, **body):
        return self._answer(self.http.post(f"/api/{path}", json=body))

    def refusal(self, path, status=400, **body):
        response = self.http.post(f"/api/{path}", json=body)
        assert response.status_code == status
        return response.json()["problem"]["text"]

    def upload(self, name, content):
        return self._answer(self.http.post("/api/sources", params={"name": name}, content=content))

    def ids(self, source, kind=None):
        return [row["id"] for row in self.get(f"sources/{source['id']}") if kind in (None, row["kind"])]

    def run(self, path, **body):
        """Start a job, and return it once it has ended."""
        self.post(path, **body)
        return self.idle()["jobs"][-1]

    def idle(self):
        return self.state_when(lambda state: state["jobs"][-1]["state"] != "running" and not state["opening"])

    def state_when(self, condition):
        deadline = time.monotonic() + _PATIENCE
        while not condition(state := self.get("state")):
            assert time.monotonic() < deadline, state
            time.sleep(0.01)
        return state

    def _answer(self, response):
        assert response.status_code == 200, response.text
        return response.json()


@contextmanager
def opened(backups, port=None, files=(), tiles="none"):
    """A page that has been opened with its token, and has ended its first search."""
    app = make_app(Workspace(port, backups, base_map(tiles)), ACCESS, files)
    with TestClient(app, base_url=ORIGIN) as http:
        http.get(ACCESS.address)
        page = Page(http)
        page.idle()
        yield page


def back_up_from_page(port, folder):
    """For the table of writers. What the page would show as a problem is raised."""
    with opened(folder, port) as page:
        job = page.run("backups")
    if job["problem"]:
        raise garmin.FileError(job["problem"]["text"])
