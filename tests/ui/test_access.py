"""Only the browser with the token may use the page, and it can name nothing of its own choosing."""

import pytest
from garmin_tools.ui import api

from tests.ui.client import ACCESS, ORIGIN


def test_the_token_is_exchanged_for_a_cookie(page):
    page.http.cookies.clear()
    response = page.http.get(ACCESS.address, follow_redirects=False)
    assert (response.status_code, response.headers["location"]) == (303, "/")
    cookie = response.headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=strict" in cookie
    assert ACCESS.token not in cookie
    assert "<title>garmin-link</title>" in page.http.get("/").text


def test_nothing_answers_without_the_cookie(page):
    page.http.cookies.clear()
    requests = [("GET", path) for path in ("/", "/?token=wrong", "/?token=%FF", "/main.js", "/leaflet/leaflet.js")]
    requests += [("GET", f"/api/state?token={ACCESS.token}")]
    requests += [(method, f"/api{route.path}") for route in api.ROUTES for method in route.methods]
    assert {page.http.request(*request).status_code for request in requests} == {401}
    assert page.http.get("/", headers={"Cookie": f"{ACCESS.cookie}={ACCESS.token}"}).status_code == 401


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": ORIGIN}, 200),
        ({"Host": "localhost:8123", "Origin": "http://localhost:8123"}, 200),
        ({"Host": "example.org:8123"}, 403),
        ({"Host": "127.0.0.1:8124"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://127.0.0.1:8124"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin(page, headers, status):
    cookie = {"Cookie": f"{ACCESS.cookie}={ACCESS.session}"}
    assert page.http.get("/api/state", headers=cookie | headers).status_code == status


def test_the_policy_allows_only_the_page_and_its_tiles(open_page):
    headers = open_page(tiles="https://{s}.tiles.test/{z}/{x}/{y}.png").http.get("/").headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert (policy["default-src"], policy["script-src"], policy["frame-ancestors"]) == ("'none'", "'self'", "'none'")
    assert policy["img-src"] == "'self' data: https://*.tiles.test"
    assert headers["Referrer-Policy"] == "strict-origin"


def test_only_offered_units_can_be_chosen(page, tmp_path):
    for port in (str(tmp_path), "replay://secret.txt", "sim://gpsmap60?load=secret.gpx", ""):
        assert "not among those that were found" in page.refusal("choose", port=port)


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("search", {"options": {"record": "secret.txt"}}),
        ("search", {"options": {"port": "secret.txt"}}),
        ("search", {"options": {"baud": [9600]}}),
        ("search", {"options": []}),
        ("save", {"items": "all"}),
        ("save", {"items": [7]}),
        ("save", {"drawing": {"format": "garmin-link", "version": 1, "waypoints": [{"name": 1}]}}),
        ("jobs/none/confirm", {}),
    ],
)
def test_requests_that_the_page_never_makes(page, path, body):
    assert "fault in garmin-link" not in page.refusal(path, **body)


def test_only_listed_backups_can_be_named(open_page, tmp_path):
    page = open_page("sim://gps12?empty")
    page.run("backups")
    (archive,) = (tmp_path / "backups").iterdir()
    archive.rename(tmp_path / "outside.zip")
    for name in ("outside.zip", "..%5Coutside.zip"):
        assert page.refusal(f"backups/{name}/open") == "That backup is not in the folder."
    assert page.http.post("/api/backups/..%2Foutside.zip/open").status_code == 404
    assert page.http.get("/..%2Fapi.py").status_code == 404


def test_uploads_obey_the_size_limit(page, monkeypatch):
    monkeypatch.setattr(api, "MAX_SIZE", 2**20)
    for content in (bytes(2**20 + 1), iter([bytes(2**20), b"!"])):  # With and without a stated length.
        response = page.http.post("/api/sources?name=big.gpx", content=content)
        assert response.status_code == 413
        assert response.json()["problem"]["text"] == "big.gpx is larger than the limit of 1 MiB."
    assert page.get("state")["files"] == []
