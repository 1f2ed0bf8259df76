"""The simulator misbehaves as units do, or the driver's guards would go untested."""

import pytest

import garmin
from garmin import Route, Waypoint
from garmin.link.ids import Pid
from garmin.protocols.lists.upload import upload
from garmin.protocols.records.navigation import route_records, track_records
from garmin.simulator import Simulator
from tests.units import ack, command, place, track, waypoints


def force(unit, name, make):
    """Send records with none of the driver's care."""
    with garmin.connect(unit.port()) as gps:
        gps.run(upload(gps.session, name, make(unit.unit.codec), None))
    return unit.contents()


def test_it_cuts_and_overwrites():
    points = [Waypoint("harbour1", place(0)), Waypoint("HARBOUR2", place(1), comment="UPPER lower")]
    held = force(
        Simulator("etrex", empty=True), "waypoints", lambda codec: [codec.write(Pid.WAYPOINT, one) for one in points]
    )
    assert [(one.name, one.comment) for one in held.waypoints] == [("HARBOU", "UPPER")]


def test_routes_are_cut_and_their_points_become_waypoints():
    held = force(
        Simulator("gps12"), "routes", lambda codec: route_records(Route("NEW", waypoints(40), number=1), codec)
    )
    assert ([(one.name, len(one.points)) for one in held.routes], len(held.waypoints)) == ([("NEW", 30)], 38)


def test_tracks_lose_their_times_and_the_log_wraps():
    unit = Simulator("gps75", points=700)
    (own,) = unit.contents().tracks
    (log,) = force(unit, "tracks", lambda codec: track_records(own, codec)).tracks
    assert (len(log.points), log.points[0], log.points[-1].time) == (768, own.points[-68], None)


def test_an_unknown_command_is_acknowledged_and_ignored():
    port = Simulator("etrex", empty=True).port()
    port.write(command(92))
    assert (port.read(1), port.read(30)) == (ack(10), b"")


def test_faults_follow_the_seed(tmp_path):
    def conversation(seed):
        with garmin.connect(f"sim://etrex?faults=0.05&seed={seed}&clock=2025-01-01", record=tmp_path / "log") as gps:
            gps.get_routes()
        return (tmp_path / "log").read_text()

    assert conversation(1) == conversation(1) != conversation(2)


def test_it_starts_from_a_file(tmp_path):
    garmin.write(garmin.Collection(waypoints(2), tracks=[track("Long", 300)]), tmp_path / "in put.gpx")
    with garmin.connect(f"sim://etrex?load={tmp_path}/in%20put.gpx") as gps:
        assert gps.get().summary() == "2 waypoints and 1 track (300 points)"


@pytest.mark.parametrize(
    ("url", "text"),
    [
        ("sim://nuvi", "Choose gps75"),
        ("sim://etrex?corupt=1", "no option 'corupt'"),
        ("sim://etrex?drop=2", "no valid chance"),
        ("sim://etrex?unit_id=4294967296", "unit_id can be at most 4294967295"),
        ("sim://etrex?rollover=200", "rollover can be at most 100"),
    ],
)
def test_bad_urls(url, text):
    with pytest.raises(garmin.PortError, match=text):
        garmin.connect(url)
