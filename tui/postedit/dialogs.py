"""Opening a file, and exporting it."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from smtdb import Model
from smtdb.errors import OptionError

from ..text import counted
from ..widgets.forms import Answers, Form, Question

if TYPE_CHECKING:
    from smtdb.teaching.postediting import PostEdit

_LEAVE, _FILL = "leave empty", "translate, for review"


def _path(answers: Answers) -> Path:
    if not answers["path"]:
        raise OptionError("give the file's path")
    return Path(answers["path"]).expanduser()


def open_form(model: Model, then: Callable[["PostEdit"], object]) -> Form["PostEdit"]:
    def read(answers: Answers) -> "PostEdit":
        return model.post_edit(_path(answers), encoding=answers["encoding"] or None)

    questions = [
        Question("path", "File", hint="text, PO or XLIFF", is_path=True),
        Question("encoding", "Encoding", hint="UTF-8, or as the file says"),
    ]
    about = "The file itself is never changed. Your work is kept in the model as you go."
    return Form("Open a file", questions, read, then, verb="Open", about=about)


def export_form(file: "PostEdit", language: str, then: Callable[[str], object]) -> Form[str]:
    warned_of: set[Path] = set()

    def write(answers: Answers) -> str:
        path = _path(answers)
        if path.exists() and path not in warned_of and path.resolve() != file.path:
            warned_of.add(path)
            raise OptionError(f"{path.name} exists. Enter again replaces it")
        file.export(path, fill=answers["empty"] == _FILL)
        left = sum(not segment.is_done for segment in file.segments)
        return f"Wrote {path}" + (f". Not approved: {counted(left, 'segment')}" if left else "")

    usual = file.path.with_name(f"{file.path.stem}.{language}{file.path.suffix}")
    questions = [
        Question("path", "To", str(usual), is_path=True),
        Question("empty", "Empty segments", _LEAVE, choices=[_LEAVE, _FILL]),
    ]
    about = "In the file's own format. PO and XLIFF mark drafts as needing review."
    return Form("Export", questions, write, then, verb="Export", about=about)
