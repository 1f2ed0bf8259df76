import asyncio
import inspect
import re

import pytest

import garmin
from garmin import backup
from garmin.simulator import Server, Simulator
from tests.backup.units import payloads, small


def test_every_call_has_a_twin():
    calls = [name for name in backup.__all__ if name.islower()]
    assert calls == backup.aio.__all__
    for name in calls:
        blocking, awaited = (getattr(face, name) for face in (backup, backup.aio))
        assert list(inspect.signature(blocking).parameters) == list(inspect.signature(awaited).parameters)
        assert blocking.__doc__ == awaited.__doc__
        assert re.search("[Rr]eturn", blocking.__doc__)
        assert "Raises" in blocking.__doc__


async def test_the_round_trip(tmp_path):
    source, unit = small(), Simulator("etrex", empty=True)
    async with garmin.aio.connect(source.port()) as gps:
        path = (await backup.aio.make(gps, tmp_path)).archive.path
    async with garmin.aio.connect(unit.port()) as gps:
        assert not (await backup.aio.verify(path, gps)).ok
        result = await backup.aio.restore(path, gps)
        assert (await backup.aio.verify(path, gps)).ok
    assert payloads(unit, "waypoints") == payloads(source, "waypoints")
    assert len(await backup.aio.diff(result.saved, await backup.aio.open(path), "waypoints")) == 8


async def test_several_ports(tmp_path):
    outcomes = await backup.aio.make_all(["sim://etrex?points=5", "sim://nothing", "sim://gps75?points=5"], tmp_path)
    assert [outcome.status for outcome in outcomes] == ["saved", "failed", "saved"]


async def test_a_cancelled_backup_leaves_no_file_and_frees_the_port(tmp_path):
    with Server(small()) as server:
        task = asyncio.create_task(backup.aio.make(server.path, tmp_path, progress=lambda *_: task.cancel()))
        with pytest.raises(asyncio.CancelledError):
            await task
        assert list(tmp_path.iterdir()) == []
        assert (await backup.aio.make(server.path, tmp_path)).status == "saved"
