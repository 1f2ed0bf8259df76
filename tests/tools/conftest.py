import time

import pytest


@pytest.fixture
def local_zone(monkeypatch):
    """Call it with the name of the time zone that the computer shall be in."""
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change its time zone")
    with monkeypatch.context() as patch:

        def move_to(name):
            patch.setenv("TZ", name)
            time.tzset()

        yield move_to
    time.tzset()
