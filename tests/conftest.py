import os

import pytest
from click.testing import CliRunner
from garmin_tools.main import main
from hypothesis import HealthCheck, settings

from tests.support import SHARED, need, need_program

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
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
