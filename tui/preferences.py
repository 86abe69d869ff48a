"""What the UI remembers between runs. It is the user's, so it is not kept in a shared model."""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path

from smtdb.errors import Error
from smtdb.formats.output import replacing

_MOST_QUERIES = 200


class Preferences:
    """Without a path, or with one that cannot be written, they last for one run."""

    def __init__(self, path: Path | None = None) -> None:
        self._path = path
        self.theme: str | None = None
        self.queries: list[str] = []  # newest first
        self._read()

    @classmethod
    def of_user(cls) -> "Preferences":
        return cls(user_state_path("smtdb") / "ui.json")

    def remember_theme(self, name: str) -> None:
        self._read()  # another window may have written since
        self.theme = name
        self._write()

    def remember_query(self, query: str) -> None:
        self._read()
        self.queries = [query, *(old for old in self.queries if old != query)][:_MOST_QUERIES]
        self._write()

    def _read(self) -> None:
        with suppress(OSError, ValueError):
            match self._path and json.loads(self._path.read_bytes()):
                case {"theme": str() | None as theme, "queries": list(queries)}:
                    self.theme = theme
                    self.queries = [query for query in queries if isinstance(query, str)]

    def _write(self) -> None:
        if self._path is None:
            return
        with suppress(OSError, Error):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(self._path) as file:
                json.dump({"theme": self.theme, "queries": self.queries}, file, indent=1)
