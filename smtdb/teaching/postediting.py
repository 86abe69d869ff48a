"""One file being post-edited. Drafts and approvals are kept in the model until it is exported."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from smtdb.errors import InputError, OptionError
from smtdb.formats.documents import State, Unit
from smtdb.formats.sources import FilePath
from smtdb.progress import Task
from smtdb.store import post_edits, settings
from smtdb.store.database import Store
from smtdb.store.post_edits import Saved
from smtdb.store.taught import Lesson
from smtdb.teaching.documents import reader_of
from smtdb.teaching.texts import checked
from smtdb.text.protected import codes_in
from smtdb.translation import filling
from smtdb.translation.results import Translation

_IN_FILE = {"untranslated": "new", "needs review": "draft", "translated": "translated"}


class Learner(Protocol):
    def translate(self, text: str) -> Translation: ...
    def teach(self, source: str, target: str) -> Lesson: ...
    def unteach(self, id: int | None = None) -> Lesson: ...


@dataclass(frozen=True)
class Segment:
    line: int
    source: str
    target: str
    state: str  # new, draft, approved, or translated if the file came with it done
    context: str

    @property
    def is_done(self) -> bool:
        return self.state in ("approved", "translated")


class PostEdit:
    """Methods take a segment's place in `segments`."""

    def __init__(self, store: Store, model: Learner, path: Path, encoding: str | None) -> None:
        self._store, self._model, self.path = store, model, path.resolve()
        self._file = str(self.path).encode(errors="backslashreplace").decode()
        self._read = reader_of(path, encoding)
        document = self._read()
        known = settings.get(store, "source_lang"), settings.get(store, "target_lang")
        self.remarks = list(filling.language_remarks(path.name, document.languages, known))
        self._places = [k for k, unit in enumerate(document.units) if unit.source.strip()]
        if not self._places:
            raise InputError.at(path, None, "it has nothing to translate; choose another file")

        units, seen = [document.units[k] for k in self._places], Counter[str]()
        self._keys: list[post_edits.Key] = []
        for unit in units:
            self._keys.append((unit.source, seen[unit.source]))
            seen[unit.source] += 1
        saved = post_edits.of_file(store, self._file)
        self.segments = [_segment(u, saved.get(k)) for u, k in zip(units, self._keys, strict=True)]

    def suggest(self, index: int) -> str:
        """The model's translation as it is now, with the source's placeholders and tags."""
        [text] = filling.translate_texts(
            [self.segments[index].source],
            lambda pieces: [self._model.translate(piece).text for piece in pieces],
            settings.get(self._store, "tokenized", True),
            Task(),
        )
        return text.strip()

    def mismatched_codes(self, index: int, target: str) -> list[str]:
        """The placeholders and tags that only one of the two sides has."""
        before, after = (Counter(codes_in(text)) for text in (self.segments[index].source, target))
        return list((before - after) + (after - before))

    def save_draft(self, index: int, target: str) -> None:
        """An earlier approval stays taught until another replaces it, or it is withdrawn."""
        checked("target", target)
        with self._store.writing():
            saved = Saved(target, False, self._lesson(index))
            post_edits.save(self._store, self._file, self._keys[index], saved)
        self._show(index, saved)

    def approve(self, index: int, target: str) -> Lesson:
        """Save and teach, in place of what this segment taught before."""
        with self._store.writing():
            self._unteach(index)
            lesson = self._model.teach(self.segments[index].source, target)
            saved = Saved(lesson.target, True, lesson.id)
            post_edits.save(self._store, self._file, self._keys[index], saved)
        self._show(index, saved)
        return lesson

    def withdraw(self, index: int) -> None:
        """Undo what this segment taught. Its target becomes a draft."""
        saved = Saved(self.segments[index].target, False, None)
        with self._store.writing():
            self._unteach(index)
            post_edits.save(self._store, self._file, self._keys[index], saved)
        self._show(index, saved)

    def export(self, path: FilePath, *, fill: bool = False) -> None:
        """Write the file in its own format. With `fill`, the model translates what is empty."""
        for precious in (self.path, self._store.path):
            if Path(path).exists() and precious.exists() and precious.samefile(path):
                raise OptionError(f"that would overwrite {precious}; name a new file")
        document = self._read()
        source_lang, target_lang = document.languages
        document.languages = source_lang, target_lang or settings.get(self._store, "target_lang")
        for index, (place, segment) in enumerate(zip(self._places, self.segments, strict=True)):
            unit = document.units[place]
            target = segment.target or (self.suggest(index) if fill else "")
            state: State = "translated" if segment.is_done else "needs review"
            if not target and unit.target.strip():
                unit.translate("", "untranslated")
            elif target and (target, state) != (unit.target.strip(), unit.state):
                unit.translate(_with_edges(unit.source, target), state)
        document.save(path)

    def _lesson(self, index: int) -> int | None:
        return post_edits.lesson_of(self._store, self._file, self._keys[index])

    def _unteach(self, index: int) -> None:
        if (lesson := self._lesson(index)) is not None:
            self._model.unteach(lesson)

    def _show(self, index: int, saved: Saved) -> None:
        self.segments[index] = _with(self.segments[index], saved)


def _segment(unit: Unit, saved: Saved | None) -> Segment:
    state = _IN_FILE[unit.state]
    segment = Segment(unit.line, unit.source.strip(), unit.target.strip(), state, unit.context)
    return _with(segment, saved) if saved else segment


def _with(segment: Segment, saved: Saved) -> Segment:
    state = "approved" if saved.approved else "draft" if saved.target.strip() else "new"
    return replace(segment, target="" if state == "new" else saved.target, state=state)


def _with_edges(source: str, target: str) -> str:
    """Programs depend on the white space at a message's ends."""
    before, _, after = source.partition(source.strip())
    return before + target.strip() + after
