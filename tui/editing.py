"""The keys that change an entry, for the screens that show entries."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from smtdb.store.browse_entries import Entry
from smtdb.store.edits import Edit
from smtdb.store.translation_models import SCORES

from .frame import MainScreen, app_of
from .text import short_name

_PAST = {"ban": "ban of", "fix": "fix to", "edit": "edit of"}


def undone(edit: Edit) -> str:
    return f"Took back the {_PAST.get(edit.action, 'edit of')} {edit.source} → {edit.target}"


class EditingScreen(MainScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f", "fix", "Fix", tooltip="Fix the phrase: give it one right translation"),
        Binding("b", "ban", "Ban", tooltip="Ban the entry"),
        Binding("e", "edit", "Edit", tooltip="Edit the entry's scores"),
        Binding("u", "undo", "Undo", tooltip="Undo the last fix, ban or edit"),
    ]

    def chosen_entry(self) -> Entry | None:
        raise NotImplementedError

    def shows_entries(self) -> bool:
        raise NotImplementedError

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("fix", "ban", "edit") or self.shows_entries()

    def _entry(self) -> Entry | None:
        entry = self.chosen_entry()
        if entry is None:
            app_of(self).tell("Choose a phrase or a rule first")
        return entry

    def action_ban(self) -> None:
        app, entry = app_of(self), self._entry()

        def ban(entry: Entry) -> str:
            app.model.ban(entry.source, entry.target, lhs=entry.lhs)
            return f"Banned {entry.source} → {entry.target} · u undoes it"

        if entry:
            app.change(lambda: ban(entry))

    def action_undo(self) -> None:
        app = app_of(self)
        app.change(lambda: undone(app.model.undo()))

    def action_fix(self) -> None:
        from .widgets.forms import Answers, Form, Question

        app, entry = app_of(self), self._entry()
        if entry is None:
            return

        def fix(answers: Answers) -> str:
            edit = app.model.fix(answers["source"], answers["target"], lhs=entry.lhs)
            return f"Fixed {edit.source} → {edit.target} · u undoes it"

        about = (
            "This becomes the only translation. Its rivals are set aside, and so are longer"
            " entries that translate these words otherwise. Retraining keeps the fix."
        )
        questions = [
            Question("source", "Translate", entry.source),
            Question("target", "as", entry.target),
        ]
        form = Form(
            "Fix a phrase", questions, fix, app.changed, verb="Fix", about=about, first="target"
        )
        app.push_screen(form)

    def action_edit(self) -> None:
        from .widgets.forms import Answers, Form, Question, number

        app, entry = app_of(self), self._entry()
        if entry is None:
            return
        scores = {name: getattr(entry, name) for name in (*SCORES, "count")} | entry.orientations
        shown = {name: "" if value is None else f"{value:.6g}" for name, value in scores.items()}

        def edit(answers: Answers) -> str:
            changes = {
                name: number(short_name(name), text)
                for name, text in answers.items()
                if text != shown[name]
            }
            if not changes:
                return "Nothing was changed"
            app.model.edit(entry.source, entry.target, lhs=entry.lhs, **changes)
            return f"Edited {entry.source} → {entry.target} · u undoes it"

        questions = [Question(name, short_name(name), text) for name, text in shown.items()]
        heading = f"{entry.source} → {entry.target}"
        app.push_screen(Form(heading, questions, edit, app.changed, verb="Save"))
