import asyncio
import struct

import pytest

import garmin
import garmin.aio
from garmin.datatypes.maps import MapImage
from garmin.link.ids import Packet
from garmin.simulator import Simulator
from tests.graphics.vectors import answer, gmapsupp, heard

MAP = gmapsupp()
REGION = struct.pack("<H", 10)


@pytest.fixture
def unit():
    return Simulator("gpsmap196")


def capacity(unit, size, tiles=2025, region=10):
    answer(unit, (95, struct.pack("<HHII", region, tiles, size, 0)), command=63)


def after_chunks(count, action):
    """A progress callback that acts once, in mid-upload."""
    return lambda label, done, total: (label, done) == ("sending map", count) and action()


def test_capacity(connect, unit):
    capacity(unit, 24_000_000, tiles=525)
    assert connect(unit).get_map_capacity() == garmin.MapCapacity(size=24_000_000, tiles=525)


def test_the_list_of_installed_maps(connect, unit):
    bodies = {
        b"F": struct.pack("<HH", 1, 700) + b"Topo\0",
        b"?": b"passed over",
        b"L": struct.pack("<HHI", 1, 700, 42) + b"Topo\0M\xfcnchen\0Bayern\0" + struct.pack("<II", 42, 0),
        b"U": b"A" * 25 + b"\0",
        b"V": b"Alps\0\0",
    }
    data = b"".join(struct.pack("<cH", kind, len(body)) + body for kind, body in bodies.items())
    answer(unit, (91, struct.pack("<H", 2)), (90, b"\0" + data[:20]), (90, b"\1" + data[20:]), packet=89)
    assert connect(unit).get_installed_maps() == garmin.MapSet(
        name="Alps",
        products=[garmin.MapProduct(product_id=1, family_id=700, name="Topo")],
        tiles=[garmin.MapTile(product_id=1, family_id=700, tile_id=42, product="Topo", name="München", area="Bayern")],
        unlock_keys=["A" * 25],
    )
    assert heard(unit, 89) == [(89, struct.pack("<IH", 0, 10) + b"MAPSOURC.MPS\0")]


def test_counters_wrap_and_tell_a_resend_from_equal_data(connect, unit, caplog):
    chunks = [(90, bytes([number % 256]) + b"x") for number in range(300)]
    answer(unit, (91, struct.pack("<I", 300)), *chunks[:257], *chunks[256:], packet=89)
    assert connect(unit).get_map() == b"x" * 300
    assert "cannot be uploaded again" in caplog.text


def test_a_gap_in_the_counters_is_an_error(connect, unit):
    answer(unit, (91, b"\2\0"), (90, b"\0a"), (90, b"\2c"), packet=89)
    with pytest.raises(garmin.LinkError, match="lost"):
        connect(unit).get_map()


def test_an_impossible_count_is_refused(connect, unit):
    answer(unit, (91, struct.pack("<I", 2**32 - 1)), packet=89)
    with pytest.raises(garmin.DataError, match="more map than"):
        connect(unit).get_map()


def test_the_packets_of_an_upload_name_region_10_whatever_the_unit_reports(connect, unit):
    capacity(unit, len(MAP), region=14)
    assert connect(unit, baud=9600).put_map(MAP, unlock_key="abcde-12345-ABCDE-12345-ABCDE")
    chunks = [(36, struct.pack("<I", at) + MAP[at : at + 250]) for at in range(0, len(MAP), 250)]
    start = [(108, b"ABCDE12345ABCDE12345ABCDE\0"), (28, b"\0\0"), (75, REGION)]
    assert heard(unit, 108, 28, 75, 36, 45) == [*start, *chunks, (45, REGION)]


def test_erasing_is_waited_for_and_sent_once(connect, unit):
    unit.maps.erase_seconds, gps = 110, connect(unit)
    gps.erase_map()
    assert heard(unit, 75, 36, 45) == [(75, REGION), (45, REGION)]
    assert (gps.get_map(), gps.get_installed_maps()) == (None, None)


def test_an_erase_without_an_ack_or_an_end_is_not_resent(connect, unit):
    unit.maps.erase_seconds, gps = 125, connect(unit)
    unit.line.faults.loses = lambda packet: packet == (6, b"\x4b\0")
    with pytest.raises(garmin.UploadError, match=r"120 seconds.*may be gone"):
        gps.put_map(MAP)
    assert heard(unit, 75, 36) == [(75, REGION)]


@pytest.mark.parametrize("seed", range(6))
def test_a_noisy_line_changes_no_byte(connect, seed):
    unit = Simulator("gpsmap196", faults=0.02, seed=seed)
    gps, before = connect(unit), unit.maps.image
    assert gps.get_map() == before
    assert gps.put_map(MAP)
    assert unit.maps.image == MAP
    assert len(heard(unit, 75)) == 1
    assert heard(unit, 48), "the rate was never raised"


def test_a_masked_map_travels_unchanged_over_usb(connect):
    unit, data = Simulator("gpsmap60", usb=True), gmapsupp(mask=0x96)
    assert connect(unit).put_map(data)
    assert unit.maps.image == data


@pytest.mark.parametrize(
    ("data", "key", "complaint"),
    [
        (b"", None, "empty"),
        (b"<gpx/>" * 999, None, "no header"),
        (MAP[:-1], None, "cut short"),
        (MAP[:1600], None, "holds no maps"),
        (gmapsupp(mask=0x96)[:9000], None, "cut short"),
        (gmapsupp(3001), None, "room for 12,216"),
        (gmapsupp(100, tiles=2), None, "2 tiles"),
        (MAP, "ABC", "25 letters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_is_erased_for_a_bad_upload(connect, unit, data, key, complaint):
    capacity(unit, len(MAP), tiles=1)
    with pytest.raises(garmin.DataError, match=complaint):
        connect(unit).put_map(data, unlock_key=key)
    assert not heard(unit, 75, 108)


def test_a_subfile_may_have_several_directory_entries():
    data = gmapsupp(250_000)
    assert MapImage(data).content("00000000.RGN") == data[-250_000:]
    with pytest.raises(garmin.DataError, match="cut short"):
        MapImage(data[:-1])


@pytest.mark.parametrize("usb", [False, True])
def test_an_error_from_the_unit_stops_the_upload(connect, usb):
    unit = Simulator("gpsmap60", usb=usb)
    answer(unit, (74, struct.pack("<h", -3)), packet=36)
    with pytest.raises(garmin.UploadError, match=r"error -3.*old map is gone.*upload a map again"):
        connect(unit).put_map(MAP)
    assert not heard(unit, 45)


def test_a_dead_unit_is_told_as_a_lost_map(connect, unit):
    with pytest.raises(garmin.UploadError, match="old map is gone"):
        connect(unit).put_map(MAP, progress=after_chunks(5, lambda: setattr(unit.unit, "powered", False)))


async def test_a_cancelled_upload_says_so_and_sends_nothing_more(unit, caplog):
    async def upload():
        async with garmin.aio.connect(unit.port()) as gps:
            await gps.put_map(MAP, progress=after_chunks(5, task.cancel))

    task = asyncio.create_task(upload())
    with pytest.raises(asyncio.CancelledError):
        await task
    assert "old map is gone" in caplog.text
    assert unit.unit.heard[-1].id == 36


def test_a_map_that_reads_back_changed_is_an_error(connect, unit):
    spoil = after_chunks(5, lambda: unit.unit.handle(Packet(36, struct.pack("<I", 600) + b"?")))
    with pytest.raises(garmin.UploadError, match="reads back changed"):
        connect(unit).put_map(MAP, progress=spoil)


def test_a_unit_that_restarts_at_9600_is_found_again(connect, unit):
    finish = unit.unit.packet_handlers[45]
    unit.unit.packet_handlers[45] = lambda packet: (finish(packet), setattr(unit.line, "baud", 9600))
    assert connect(unit).put_map(MAP)


def test_a_unit_that_stays_off_leaves_the_map_unverified(connect, unit, caplog):
    unit.unit.packet_handlers[45] = lambda _: setattr(unit.unit, "powered", False)
    assert not connect(unit).put_map(MAP)
    assert "could not be read back" in caplog.text


@pytest.mark.parametrize(("size", "kept"), [(250, 250), (251, 0)])
def test_the_simulator_loses_a_map_sent_in_chunks_over_250_bytes(unit, size, kept):
    unit.unit.handle(Packet(75, REGION))
    unit.line.speak(unit.maps.erase_seconds)
    unit.unit.handle(Packet(36, bytes(4 + size)))
    unit.unit.handle(Packet(45, REGION))
    assert len(unit.maps.image) == kept


@pytest.mark.parametrize("call", ["get_map_capacity", "get_installed_maps", "get_map", "erase_map", "put_map"])
def test_a_unit_without_maps_is_never_asked(connect, call):
    unit = Simulator("etrex")
    with pytest.raises(garmin.UnsupportedError, match=r"no transfer for maps\. It offers"):
        getattr(connect(unit), call)(*[MAP] * (call == "put_map"))
    assert not unit.unit.heard


@pytest.mark.parametrize("verify", [True, False])
def test_the_host_is_silent_while_the_unit_restarts(connect, verify):
    unit = Simulator("gpsmap196", restart=25)
    unit.line.faults.loses = lambda packet: packet == (6, b"\x2d\0")
    gps = connect(unit)
    assert gps.put_map(MAP, verify=verify) == verify
    gps.close()
    assert (len(heard(unit, 45)), unit.unit.powered, unit.line.baud) == (1, True, 9600)


@pytest.mark.parametrize("call", [lambda gps: gps.get_map(), lambda gps: gps.put_map(MAP, unlock_key="A" * 25)])
@pytest.mark.parametrize("is_recorded", [True, False])
def test_a_recording_that_may_hold_a_key_gets_a_notice(unit, caplog, tmp_path, call, is_recorded):
    with garmin.connect(unit.port(), record=tmp_path / "unit.txt" if is_recorded else None) as gps:
        call(gps)
    assert caplog.text.count("may hold an unlock key") == int(is_recorded)


FURTHER_CALLS = [
    lambda gps: gps.get_waypoints(),
    lambda gps: gps.put_waypoints([garmin.Waypoint("A", garmin.Position(47, 8))]),
    lambda gps: gps.get_unit_id(),
    lambda gps: gps.power_off(),
    lambda gps: gps.put_map(MAP),
    lambda gps: gps.erase_map(),
    lambda gps: next(gps.live()),
]


def refuse_writes(port):
    port.write = lambda data: pytest.fail(f"{data.hex()} was sent")


@pytest.mark.parametrize("usb", [False, True])
def test_no_call_sends_a_byte_after_a_failed_upload(connect, usb):
    unit = Simulator("gpsmap60", usb=usb, empty=True, fix_interval=0.001)
    answer(unit, (74, struct.pack("<h", -3)), packet=36)
    gps = connect(port := unit.port())
    next(fixes := gps.live())
    with pytest.raises(garmin.UploadError):
        gps.put_map(MAP)
    refuse_writes(port)
    for call in FURTHER_CALLS:
        with pytest.raises(garmin.PortError, match=r"Nothing was sent.*off and on"):
            call(gps)
    fixes.close()
    gps.close()


@pytest.mark.parametrize("call", [lambda gps: gps.put_map(MAP), lambda gps: gps.erase_map()])
def test_a_unit_survives_a_call_after_ctrl_c_during_its_restart(unit, call):
    port = unit.port()
    read = port.read

    def interrupted(timeout):
        if heard(unit, 45):
            port.read = read
            raise KeyboardInterrupt
        return read(timeout)

    port.read = interrupted
    with garmin.connect(port) as gps:
        with pytest.raises(KeyboardInterrupt):
            call(gps)
        with pytest.raises(garmin.PortError, match="Nothing was sent"):
            gps.get_clock()
    assert unit.unit.powered


async def test_a_call_that_waits_its_turn_behind_a_failed_upload_sends_nothing(unit):
    answer(unit, (74, struct.pack("<h", -3)), packet=36)
    async with garmin.aio.connect(unit.port()) as gps:
        errors = await asyncio.gather(gps.put_map(MAP), gps.get_clock(), return_exceptions=True)
    assert list(map(type, errors)) == [garmin.UploadError, garmin.PortError]
    assert unit.unit.heard[-1].id == 36
