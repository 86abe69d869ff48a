"""The terminal UI. It reaches a model only through the Python API."""

import gc
from pathlib import Path


def run(path: Path | None) -> None:
    """Open the UI on a model. If there is none at `path`, the UI offers to make one."""
    # With Numba loaded, a full collection takes long enough to be felt between two keys.
    gc.set_threshold(20_000, 20, 100)
    from .app import SmtdbApp
    from .preferences import Preferences

    SmtdbApp(path, Preferences.of_user()).run()
