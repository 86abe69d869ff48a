from contextlib import ExitStack

import pytest
from smtdb.tui.app import SmtdbApp
from smtdb.tui.remote import Remote


@pytest.fixture(autouse=True)
def plain_terminal(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture
def launch():
    """launch(path) starts the app, and gives the remote that works it."""
    with ExitStack() as stack:

        def start(path, size=(80, 24), preferences=None):
            return stack.enter_context(Remote(SmtdbApp(path, preferences), size))

        yield start


@pytest.fixture
def ui(launch, tiny_path):
    return launch(tiny_path)
