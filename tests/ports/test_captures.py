"""Captures that are read as packets, and copies of them that can be shared."""

from pathlib import Path

import pytest


@pytest.mark.parametrize("packet_id", ["65536", "123456", "9" * 5000], ids=["too large", "six digits", "endless"])
def test_a_listed_packet_needs_an_id_that_a_packet_can_have(cli, packet_id):
    Path("list").write_text(f"< 65535 00\n< {packet_id} 00\n")
    result = cli("trace", "list", "--scrub", "-o", "shared")
    assert (result.exit_code, "list, line 2: expected" in result.stderr) == (1, True)
