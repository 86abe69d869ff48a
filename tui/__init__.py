"""The terminal UI. It reaches a model only through the Python API."""

from pathlib import Path


def run(path: Path | None) -> None:
    """Open the UI on a model. If there is none at `path`, the UI offers to make one."""
    from .app import SmtdbApp
    from .preferences import Preferences

    SmtdbApp(path, Preferences.of_user()).run()
