"""Writing the translator's work to the model, in order and off the UI's thread."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ..frame import app_of
from .listing import Listing

if TYPE_CHECKING:
    from smtdb.teaching.postediting import PostEdit


class Saver:
    """The listing shows each change at once, and goes back to a draft if the write fails."""

    def __init__(self, file: "PostEdit", listing: Listing) -> None:
        self._file, self._listing, self._app = file, listing, app_of(listing)
        self._segments = listing.segments
        self._unsaved: dict[int, str] = {}
        self.quiet_revision = 0  # the model's, after a draft: no translation changes with it

    def typed(self, index: int, text: str) -> None:
        if text != self._segments[index].target:
            self._unsaved[index] = text
            self._show(index, text, "draft" if text.strip() else "new")

    def save_drafts(self) -> None:
        for index, text in self._unsaved.items():
            if self._segments[index].state != "approved":
                self._write(index, text, self._draft, lambda: None)

    def _draft(self, index: int, text: str) -> None:
        model = self._app.model
        was_known = model.revision in (self.quiet_revision, self._app.facts.revision)
        self._file.save_draft(index, text)
        if was_known:
            self.quiet_revision = model.revision

    def approve(self, index: int, text: str, then: Callable[[], object]) -> None:
        self._unsaved[index] = text
        self._show(index, text, "approved")
        self._write(index, text, self._approve, then)

    def _approve(self, index: int, text: str) -> None:
        self._draft(index, text)  # a first lesson may compile, and the user may quit meanwhile
        self._file.approve(index, text)

    def withdraw(self, index: int, then: Callable[[], object]) -> None:
        text = self._segments[index].target
        self._show(index, text, "draft")
        self._write(index, text, lambda index, _: self._file.withdraw(index), then)

    def _write(
        self, index: int, text: str, work: Callable[[int, str], object], then: Callable[[], object]
    ) -> None:
        def done(_: object) -> None:
            if self._unsaved.get(index) == text:
                del self._unsaved[index]
            then()

        def failed(message: str) -> None:
            self._show(index, self._segments[index].target, "draft")
            self._app.complain(f"Segment {index + 1} is not saved: {message}")

        self._app.writer.queue(lambda: work(index, text), done, failed)

    def _show(self, index: int, text: str, state: str) -> None:
        self._segments[index] = replace(self._segments[index], target=text, state=state)
        self._listing.redraw()
