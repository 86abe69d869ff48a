"""A bounded cache by source side, which threads may share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Cache(Generic[Value]):
    """A value stays for one generation after the last in which it was asked for.

    A generation ends when its keys and the `rows` of its values number more than `most`.
    """

    def __init__(self, most: int, rows: Callable[[Value], int] = lambda _: 0) -> None:
        self._most, self._rows, self._held = most, rows, 0
        self._older: dict[str, Value] = {}
        self._newer: dict[str, Value] = {}

    def having(
        self, keys: Iterable[str], fetch: Callable[[list[str]], Mapping[str, Value]]
    ) -> Mapping[str, Value]:
        """A mapping with at least these keys. `fetch` gives a value for each that it is given."""
        if self._held > self._most:
            self._older, self._newer, self._held = self._newer, {}, 0
        newer, older = self._newer, self._older
        if new := [key for key in keys if key not in newer]:
            found = {key: older[key] for key in new if key in older}
            if absent := list(dict.fromkeys(key for key in new if key not in found)):
                fetched = fetch(absent)
                found.update({key: fetched[key] for key in absent})
            newer.update(found)
            self._held += len(found) + sum(map(self._rows, found.values()))
        return newer
