import sqlite3
from contextlib import closing

import pytest
from garmin_tools.ui.tiles import base_map

from garmin import GarminError

PNG = b"\x89PNG\r\n\x1a\n and so on"


def mbtiles(path, tile=PNG):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("INSERT INTO metadata VALUES ('attribution', '<a href=\"x\">&copy; Survey</a>')")
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.execute("INSERT INTO tiles VALUES (3, 4, 5, ?)", [tile])
    return str(path)


def test_the_default_is_openstreetmap_with_its_credit():
    default = base_map(None)
    assert default.template == "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    assert default.attribution == "© OpenStreetMap contributors"
    assert base_map("none").template == base_map("None").origin == ""


def test_tiles_from_a_file_are_counted_from_the_north(open_page, tmp_path):
    page = open_page(tiles=mbtiles(tmp_path / "my map #1?.mbtiles"))
    shown = page.get("setup")["base_map"]
    assert (shown["attribution"], shown["min_zoom"], shown["max_zoom"], shown["file"]) == ("© Survey", 3, 3, None)
    response = page.http.get(shown["template"].format(z=3, x=4, y=2))
    assert (response.content, response.headers["Content-Type"]) == (PNG, "image/png")
    for z, x, y in ((3, 4, 5), (3, 4, 10**30), (10**30, 0, 0)):
        assert page.http.get(shown["template"].format(z=z, x=x, y=y)).status_code == 404


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("https://tiles.test/map.png", "no address of tiles"),
        ("https://tiles.test/{z}/{x}/{y}?key={key}", "no address of tiles"),
        ("https://tiles.test; script-src */{z}/{x}/{y}", "no address of tiles"),
        ("missing.mbtiles", "There is no file"),
        (__file__, "as an MBTiles file"),
    ],
)
def test_a_wrong_choice(choice, cause):
    with pytest.raises(GarminError, match=cause):
        base_map(choice)


def test_vector_tiles_are_refused(tmp_path):
    with pytest.raises(GarminError, match="Vector tiles"):
        base_map(mbtiles(tmp_path / "vector.mbtiles", b"\x1f\x8b"))
