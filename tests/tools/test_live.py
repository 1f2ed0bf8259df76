import io
import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import gpxpy
import pynmea2
import pytest
from lxml import etree
from pytest import approx

import garmin
from garmin import Fix, FixQuality, Position
from garmin.formats.live import FixLog
from garmin.formats.nmea.writer import sentences
from garmin.simulator import Simulator

PORT = "sim://gpsmap60?empty&fix_interval=0.002&clock=2025-01-02T03:04:05"


@pytest.fixture
def fix():
    with garmin.connect(PORT) as gps:
        return next(gps.live())


def test_text_and_json_lines(cli):
    assert cli("live", "-p", PORT, "--count", 2).stdout.startswith("2025-01-02 03:04:05Z  51.765200,10.657100  620 m")
    first, _ = map(json.loads, cli("live", "-p", PORT, "--count", 2, "--to", "jsonl").stdout.splitlines())
    assert (first["version"], first["time"], len(first["satellites"])) == (1, "2025-01-02T03:04:05Z", 7)


@pytest.mark.parametrize("position", [Position(51.7652, 10.6571), Position(-0.99999999, -179.5)])
def test_nmea_as_another_parser_reads_it(fix, position):
    rmc, gga, gsa, *gsv = (
        pynmea2.parse(line, check=True) for line in sentences(replace(fix, position=position)).splitlines()
    )
    assert (rmc.latitude, rmc.longitude) == (gga.latitude, gga.longitude) == approx(position, abs=1e-6)
    assert (rmc.datetime, rmc.status) == (fix.time, "A")
    assert (rmc.spd_over_grnd * 1852 / 3600, rmc.true_course) == approx((fix.speed, fix.course), abs=0.06)
    assert (gga.altitude, float(gga.geo_sep), gga.gps_qual, gga.num_sats) == (620, 45.5, 1, "06")
    assert (gsa.mode_fix_type, gsa.sv_id06, gsa.sv_id07, len(gsa.data)) == ("3", "26", "", 17)
    assert [(one.num_sv_in_view, one.sv_prn_num_1, one.azimuth_1) for one in gsv] == [
        ("07", "02", "290"),
        ("07", "23", "160"),
    ]


@pytest.mark.parametrize("form", ["text", "jsonl", "nmea", "gpx"])
def test_an_invalid_fix_is_never_a_position(cli, monkeypatch, form):
    unit = Simulator("gpsmap60", empty=True, fix_interval=0.002)
    unit.unit.receiver.quality = FixQuality.INVALID
    monkeypatch.setattr(garmin.simulator, "open_port", unit.port)
    output = cli("live", "-p", "sim://", "--count", 2, "--to", form).stdout
    assert output
    assert not any(digits in output for digits in ("51.76", "5145.9"))
    assert not unit.unit.streaming
    assert "no fix" in cli("live", "-p", "sim://", "--count", 2, "-o", "log.gpx").stderr
    assert not Path("log.gpx").exists()


def test_the_gpx_log_is_valid_after_every_fix(shared, fix):
    schema, stream = etree.XMLSchema(etree.parse(shared / "samples/schemas/gpx11.xsd")), io.BytesIO()
    with FixLog(stream, "gpx") as log:
        for one in (Fix(quality=FixQuality.INVALID), fix, fix, Fix(quality=FixQuality.INVALID), fix):
            log.add(one)
            schema.assertValid(etree.fromstring(stream.getvalue()))
    assert [len(segment.points) for segment in gpxpy.parse(stream.getvalue()).tracks[0].segments] == [2, 1]


def test_a_killed_log_and_a_piped_one(tmp_path):
    command, path = [sys.executable, "-m", "garmin_tools", "live", "-p", PORT], tmp_path / "log.gpx"
    with subprocess.Popen([*command, "-o", path]) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 1000):
            time.sleep(0.02)
        process.kill()
    assert gpxpy.parse(path.read_text()).get_points_no() > 5
    assert gpxpy.parse(subprocess.check_output([*command, "--to", "gpx", "--count", "3"])).get_points_no() == 3


def test_a_unit_without_live_fixes_leaves_an_earlier_log(cli):
    Path("log.gpx").write_text("earlier")
    assert "It offers" in cli("live", "-p", "sim://gps75?empty", "-o", "log.gpx").stderr
    assert Path("log.gpx").read_text() == "earlier"
