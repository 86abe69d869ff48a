"""What the parts of `Model` share."""

import threading
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, cast

from smtdb.store.database import Store

Loaded = TypeVar("Loaded")


class ModelBase:
    def __init__(self, path: str | PathLike[str]) -> None:
        self._store = Store(path)
        self._loaded: dict[tuple[Any, ...], tuple[int, Any]] = {}
        self._loading = threading.RLock()

    @property
    def path(self) -> Path:
        return self._store.path

    def _current(self, load: Callable[..., Loaded], *arguments: Any) -> Loaded:
        """The result of `load(store, *arguments)`, kept until anyone changes the model."""
        with self._loading:
            key, version = (load, *arguments), self._store.version()
            if key not in self._loaded or self._loaded[key][0] != version:
                with self._store.reading():
                    self._loaded[key] = version, load(self._store, *arguments)
            return cast(Loaded, self._loaded[key][1])
