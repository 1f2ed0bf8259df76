from contextlib import ExitStack

import pytest

from tests.ui.client import opened


@pytest.fixture
def open_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        yield lambda port=None, **options: stack.enter_context(opened(tmp_path / "backups", port, **options))


@pytest.fixture
def page(open_page):
    """With no unit."""
    return open_page()
