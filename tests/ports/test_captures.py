"""Captures that are read as packets, and copies of them that can be shared."""

from pathlib import Path

import pytest

from garmin import trace
from tests.graphics.vectors import gmapsupp


@pytest.mark.parametrize("packet_id", ["65536", "123456", "9" * 5000], ids=["too large", "six digits", "endless"])
def test_a_listed_packet_needs_an_id_that_a_packet_can_have(cli, packet_id):
    Path("list").write_text(f"< 65535 00\n< {packet_id} 00\n")
    result = cli("trace", "list", "--scrub", "-o", "shared")
    assert (result.exit_code, "list, line 2: expected" in result.stderr) == (1, True)


@pytest.mark.parametrize("model", ["gpsmap196", "gpsmap276c"], ids=["serial", "usb"])
def test_a_recorded_unlock_key_is_told_of_and_scrubbed(cli, model):
    key, image = "ABCDE12345FGHIJ67890KLMNO", gmapsupp()
    Path("map.img").write_bytes(image)
    result = cli("map", "put", "map.img", "--unlock-key", key, "--yes", "-p", f"sim://{model}?empty", "--record", "log")
    assert (result.exit_code, result.stderr.count("may hold an unlock key")) == (0, 1)
    assert cli("trace", "log", "--scrub", "-o", "shared").exit_code == 0
    recorded, scrubbed = (b"".join(entry.payload for entry in trace.read(name)) for name in ("log", "shared"))
    for secret in (key.encode(), b"DSKIMG"):  # A map holds its keys too, so nothing of it may stay.
        assert secret in recorded and secret not in scrubbed
