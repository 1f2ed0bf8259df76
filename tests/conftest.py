import os
from contextlib import ExitStack

import pytest
from click.testing import CliRunner
from garmin_tools.main import main
from hypothesis import HealthCheck, Phase, settings

from garmin.ports import system
from tests.support import SHARED, need, need_program
from tests.units import open_device

# Shrinking a failure of the larger properties takes minutes; ask for it with --hypothesis-profile=default.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# No test may reach a real unit through the developer's own setting.
os.environ.pop("GARMIN_PORT", None)


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's captures, samples and schemas."""
    need(SHARED.is_dir(), "the shared folder is not beside this clone")
    return SHARED


@pytest.fixture(scope="session")
def gpsbabel():
    return need_program("gpsbabel")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run `garmin ARGS...` in process, in an empty folder. The result has exit_code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*args, input=None):
        result = CliRunner().invoke(main, [str(arg) for arg in args], input=input, catch_exceptions=False)
        assert "fault in garmin-link" not in result.stderr
        return result

    return run


@pytest.fixture(autouse=True)
def ports_present(monkeypatch):
    """The ports that a search for a unit sees: only those that a test adds to this list."""
    ports = []
    monkeypatch.setattr(system, "list_ports", lambda: list(ports))
    monkeypatch.setattr(system, "unsearched", list)
    return ports


@pytest.fixture(autouse=True)
def volumes_present(monkeypatch):
    """The mounted volumes that a search for a unit sees: only the folders that a test adds to this list."""
    volumes = []
    monkeypatch.setattr(system, "list_volumes", lambda: list(volumes))
    monkeypatch.setattr(system, "list_mtp_units", list)
    return volumes


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    """Prepared road maps go here, and never into the developer's own cache."""
    folder = tmp_path_factory.getbasetemp() / "cache"
    monkeypatch.setenv("GARMIN_CACHE_DIR", str(folder))
    return folder


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request):
    """Connect to a Simulator, a port or a port's name through each face in turn."""
    with ExitStack() as stack:

        def connect(unit, **settings):
            if not hasattr(unit, "unit"):
                return open_device(request.param, stack, unit, **settings)
            device = open_device(request.param, stack, unit.port(), **settings)
            unit.unit.heard.clear()
            return device

        yield connect
