import json
from functools import cache

import pytest

from garmin import openlr
from tests.openlr.cases import CASES


@pytest.fixture(scope="session")
def sample_map(shared):
    return cache(lambda name: openlr.read_map(shared / "samples/openlr" / name))


@pytest.fixture(scope="session")
def cases(shared):
    return json.loads((shared / CASES).read_text())["cases"]


@pytest.fixture(scope="session")
def vectors(shared):
    return json.loads((shared / "samples/openlr/binary-vectors.json").read_text())["vectors"]
