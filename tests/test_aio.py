"""What is special to asyncio. All else runs against both faces through the `connect` fixture."""

import asyncio
import inspect
import threading

import pytest

import garmin
import garmin.aio
from garmin.ports.serial import DescriptorPort
from garmin.simulator import Server, Simulator
from garmin.upload import fitting


def test_both_faces_offer_the_same():
    names = {name for name in dir(garmin.Device) if not name.startswith("_")}
    assert names == {name for name in dir(garmin.aio.Device) if not name.startswith("_")}
    for name in names - {"live", "retries", "session"}:
        assert inspect.iscoroutinefunction(getattr(garmin.aio.Device, name))
    assert inspect.signature(garmin.aio.connect).parameters == inspect.signature(garmin.connect).parameters


async def test_the_loop_never_waits_for_the_port(monkeypatch):
    def off_the_loop(method):
        def checked(*args):
            assert threading.current_thread() is not threading.main_thread()
            return method(*args)

        return checked

    for name in ("__init__", "read", "write", "set_baud", "close"):
        monkeypatch.setattr(DescriptorPort, name, off_the_loop(getattr(DescriptorPort, name)))
    unit, turns = Simulator("gpsmap60", points=100), 0
    monkeypatch.setattr(fitting, "plan_items", off_the_loop(fitting.plan_items))
    with Server(unit) as server:
        async with garmin.aio.connect(server.path) as gps:
            both = asyncio.gather(gps.get_tracks(), gps.get_waypoints())
            while not both.done():
                turns += 1
                await asyncio.sleep(0)
            assert (await gps.put_waypoints(both.result()[1])).unchanged
    assert both.result() == [unit.contents().tracks, unit.contents().waypoints]
    assert turns > 100


@pytest.mark.parametrize("cancellations", [1, 3])
async def test_cancelling_aborts_restores_and_releases(cancellations):
    unit, under_way = Simulator("gpsmap60", points=3000), asyncio.Event()

    async def download(path):
        async with garmin.aio.connect(path) as gps:
            await gps.get_tracks(progress=lambda *_: under_way.set())

    with Server(unit) as server:
        task = asyncio.create_task(download(server.path))
        await under_way.wait()
        for _ in range(cancellations):
            task.cancel()
            await asyncio.sleep(0.01)
        with pytest.raises(asyncio.CancelledError):
            await task
        assert (unit.line.baud, list(unit.unit.outbox)) == (9600, [])
        await (await garmin.aio.connect(server.path)).close()


async def test_a_cancelled_call_leaves_the_device_usable():
    unit = Simulator("etrex")
    async with garmin.aio.connect(unit.port()) as gps:
        task = asyncio.create_task(gps.get_tracks(progress=lambda *_: task.cancel()))
        with pytest.raises(asyncio.CancelledError):
            await task
        assert await gps.get_waypoints() == unit.contents().waypoints


async def test_cancelling_a_stream_stops_it():
    unit, seen = Simulator("etrex", empty=True, fix_interval=0.01), asyncio.Event()
    async with garmin.aio.connect(unit.port()) as gps:

        async def follow():
            async for _ in gps.live():
                seen.set()

        task = asyncio.create_task(follow())
        await seen.wait()
        task.cancel()
        await asyncio.wait([task])
        assert not unit.unit.streaming


async def test_cancelling_while_connecting_releases_the_port():
    with Server(Simulator("etrex", empty=True)) as server:
        task = asyncio.ensure_future(garmin.aio.connect(server.path))
        await asyncio.sleep(0)
        await asyncio.sleep(0)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        await (await garmin.aio.connect(server.path)).close()


def test_a_closed_device_says_so(connect):
    gps = connect("sim://etrex?empty")
    gps.close()
    with pytest.raises(garmin.PortError, match="closed"):
        gps.get_waypoints()
