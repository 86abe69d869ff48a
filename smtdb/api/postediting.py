"""Working through a text, PO or XLIFF file, sentence by sentence."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from smtdb.api.teaching import Teaching
from smtdb.api.translating import Translating
from smtdb.store import post_edits

if TYPE_CHECKING:
    from smtdb.teaching.postediting import PostEdit


class PostEditing(Teaching, Translating):
    def post_edit(self, path: str | PathLike[str], *, encoding: str | None = None) -> PostEdit:
        """Open a file, with the work that the model holds for it. The file is never changed."""
        from smtdb.teaching.postediting import PostEdit

        return PostEdit(self._store, self, Path(path), encoding)

    def post_edited_files(self) -> list[Path]:
        """The files that the model holds work for, the latest first."""
        return list(map(Path, post_edits.files(self._store)))
