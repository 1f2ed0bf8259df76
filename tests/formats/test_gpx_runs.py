"""The fast ways to read and write track points give the same as the plain ones."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from garmin.formats.common import source
from garmin.formats.gpx import decimals
from garmin.formats.gpx.fast_reader import FastReader
from tests.benchmarks.gpx import DETAILS, write_track
from tests.formats.kinds.reading import read


@given(st.lists(st.builds(round, st.floats(-180, 180), st.integers(0, 11)), min_size=1, max_size=3))
def test_degrees_have_their_shortest_decimals(angles):
    assert list(decimals.format_degrees(angles)) == list(map(decimals.format_one, angles))


@pytest.mark.parametrize("detail", DETAILS)
def test_the_fast_reader_across_pieces_is_as_the_parser(detail, tmp_path, monkeypatch):
    write_track(tmp_path / "long.gpx", 20, detail)
    text = (tmp_path / "long.gpx").read_text().replace("</trkseg>", '<trkpt lat="nan" lon="8"></trkpt></trkseg>')
    monkeypatch.setattr(source, "CHUNK_SIZE", 777)
    fast = read(text)
    monkeypatch.setattr(FastReader, "read_run", lambda self, segment, text, start: start)
    assert fast == read(text)
    assert "line 84, lat: skipped" in fast[1]


def test_a_segment_may_have_more_lines_than_a_text_has_bytes():
    points = ('<trkpt lat="1" lon="2"></trkpt>' + "\n" * 10_000) * 1100
    collection, _, _ = read(f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>")
    assert len(collection.tracks[0].points) == 1100
