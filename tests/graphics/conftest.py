import asyncio
from contextlib import ExitStack

import pytest

import garmin
import garmin.aio


class Awaiting:
    """An asyncio device behind blocking calls, so that one test serves both faces."""

    def __init__(self, runner, port, **settings):
        async def connect():
            return await garmin.aio.connect(port, **settings)

        self._runner, self._device = runner, runner.run(connect())
        self.info = self._device.info

    def __getattr__(self, name):
        return lambda *args, **kwargs: self._runner.run(getattr(self._device, name)(*args, **kwargs))


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request):
    """Connect to a Simulator through each face in turn."""
    with ExitStack() as stack:

        def open_device(simulator, **settings):
            if request.param == "blocking":
                device = garmin.connect(simulator.port(), **settings)
            else:
                device = Awaiting(stack.enter_context(asyncio.Runner()), simulator.port(), **settings)
            stack.callback(device.close)
            simulator.unit.heard.clear()
            return device

        yield open_device
