"""What is stored as it is, but should not go unremarked: control characters and split accents."""

import re
from collections.abc import Iterator
from unicodedata import is_normalized

from smtdb.formats.bitext import Bitext, Entry
from smtdb.store import settings
from smtdb.store.database import Store

_SIDES = ("source", "target")
_CONTROL = re.compile("[\x01-\x08\x0e-\x1f\x7f-\x84\x86-\x9f]")


class Oddities:
    """Watches the pairs of a run go by, and remembers the first place of each oddity."""

    def __init__(self, tokenized: bool) -> None:
        self._tokenized = tokenized
        self._first_control: str | None = None
        self._first_decomposed: dict[str, str] = {}
        self._has_composed: set[str] = set()

    def watch(self, bitext: Bitext, entries: list[Entry]) -> None:
        for side, name in zip(
            _SIDES, (bitext.name, bitext.target_name or bitext.name), strict=True
        ):
            texts = {entry.line: getattr(entry, side) for entry in entries if not entry.skipped}
            text = " ".join(texts.values())
            if not self._first_control and _CONTROL.search(text):
                line = next(line for line in texts if _CONTROL.search(texts[line]))
                self._first_control = f"{name}, line {line}"
            if not self._tokenized:
                continue
            if side not in self._first_decomposed and not is_normalized("NFC", text):
                line = next(line for line in texts if not is_normalized("NFC", texts[line]))
                self._first_decomposed[side] = f"{name}, line {line}"
            if side not in self._has_composed and not is_normalized("NFD", text):
                self._has_composed.add(side)

    def record_accents(self, store: Store) -> None:
        """Note the form of each side's accents, so that input can be looked up in that form."""
        for side in _SIDES if self._tokenized else ():
            if side not in self._first_decomposed:
                form = "composed"
            else:
                form = "mixed" if side in self._has_composed else "decomposed"
            earlier = settings.get(store, f"{side}_accents", form)
            settings.put(store, f"{side}_accents", form if earlier == form else "mixed")

    def remarks(self) -> Iterator[str]:
        if self._first_control:
            fate = "stay inside their tokens" if self._tokenized else "count as spaces"
            yield f"{self._first_control} is the first with control characters. They {fate}."
        for place in dict.fromkeys(self._first_decomposed.values()):
            yield (
                f"{place} is the first with decomposed accents. --tokenized keeps them, so those"
                " words differ from their composed twins; convert the file to Unicode NFC, or"
                " leave out --tokenized."
            )
