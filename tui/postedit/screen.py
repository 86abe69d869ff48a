"""Working through a file: type over a suggestion, approve it, and the rest improve."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.timer import Timer

from smtdb import Model
from smtdb.teaching.memory import Match

from ..frame import MainScreen, app_of
from ..text import safe, title
from ..widgets.sheet import Sheet
from .dialogs import export_form, open_form
from .editor import Editor, shown
from .evidence import Trust, match_lines
from .listing import Listing
from .saving import Saver

if TYPE_CHECKING:
    from smtdb.teaching.postediting import PostEdit

_IDLE_SECONDS = 1.5  # before a draft is saved
_MATCHES = 3
_FINAL_MARKS = tuple(".!?…。！？؟।")
_CLOSERS = " \"'”“’»«)]」"


def _ends_sentence(text: str) -> bool:
    return text.rstrip(_CLOSERS).endswith(_FINAL_MARKS)


def _last_file(model: Model) -> "PostEdit | None":
    return next((model.post_edit(p) for p in model.post_edited_files()[:1] if p.is_file()), None)


class PostEditScreen(MainScreen):
    ABOUT = (
        "Type over the grey suggestion, and it adapts. Enter approves the segment and teaches it,"
        " and words that this changes below turn green. Underlined words are doubtful. Work is"
        " kept in the model as you go."
    )
    AUTO_FOCUS = "#segments"
    CSS_PATH = "postedit.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+o", "open", "Open", tooltip="Open a text, PO or XLIFF file"),
        Binding("ctrl+s", "export", "Export", tooltip="Export the file in its own format"),
        Binding(
            "ctrl+r", "take_match", "Match", False, tooltip="Start from a match; again for the next"
        ),
        Binding("ctrl+z", "withdraw", "Undo", tooltip="Withdraw an approval, and what it taught"),
        Binding("down", "step(1)", show=False, tooltip="Next segment"),
        Binding("up", "step(-1)", show=False, tooltip="Previous segment"),
        Binding("escape", "leave", show=False),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.listing, self.editor = Listing(), Editor(id="target-editor")
        self.source = Sheet("Source", id="segment")
        self.memory, self.phrases = Sheet("Memory", id="memory"), Sheet("Phrases", id="phrases")
        self.source.can_focus = False
        self.index = 0
        self._saver: Saver | None = None
        self._matches: list[Match] = []
        self._approved: list[int] = []
        self._warned_of: tuple[int, str] | None = None
        self._idle: Timer | None = None
        self._typing, self._evidence = app_of(self).lane(self), app_of(self).lane(self)

    def body(self) -> ComposeResult:
        yield from (self.listing, self.source, self.editor)
        yield Horizontal(self.memory, self.phrases, id="evidence")

    def on_mount(self) -> None:
        app = app_of(self)
        self.add_class("-no-file")
        self.listing.say("ctrl+o opens a text, PO or XLIFF file to translate.")
        self._typing.run(partial(_last_file, app.model), self.show_file, app.complain)

    def reload(self) -> None:
        if self._saver and self._saver.quiet_revision != app_of(self).facts.revision:
            self._consult()
            self.listing.translate_again()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action == "open" or self._saver is not None

    def show_file(self, file: "PostEdit | None") -> None:
        if file is not None:
            self.remove_class("-no-file")
            self.listing.open(file)
            self._saver, self._approved = Saver(file, self.listing), []
            self._go_to(self.listing.row)
            self.set_focus(self.editor)
            self.refresh_bindings()
            for remark in file.remarks:
                app_of(self).tell(remark)

    def _go_to(self, index: int) -> None:
        self._save()
        self.index, segment, facts = index, self.listing.segments[index], app_of(self).facts
        if self.listing.row != index:
            self.listing.step(index)
        self.source.border_title = title(f"{facts.side_name('source')} · line {segment.line}")
        self.source.border_subtitle = title(segment.context) if segment.context else None
        self.source.show(lambda _: [safe(shown(segment.source))])
        self.editor.begin(segment.target)
        self.editor.suggest(self.listing.suggestions.get(index, ""))
        self._show_matches([])
        self._show_trust(None)
        self._consult()

    def _consult(self) -> None:
        model, source = app_of(self).model, self.listing.segments[self.index].source
        self._complete()
        matches = partial(model.matches, source, _MATCHES)
        self._evidence.run(matches, self._show_matches, self.memory.fail)
        self._evidence.queue(partial(Trust.of, model, source), self._show_trust, self.phrases.fail)

    def _complete(self) -> None:
        app, file, index, typed = app_of(self), self.listing.file, self.index, self.editor.value
        segment = self.listing.segments[index]
        if file is None or segment.is_done:
            self._typing.forget()
            self._show_suggestion("")
        elif typed.strip():
            complete = partial(app.model.complete, segment.source, typed)
            self._typing.run(complete, lambda best: self._show_suggestion(best.text), app.complain)
        else:
            self._typing.run(partial(file.suggest, index), self._show_suggestion, app.complain)

    def _show_suggestion(self, text: str) -> None:
        self.editor.suggest(text)
        self._show_hint()

    def _show_hint(self) -> None:
        if self.listing.segments[self.index].state == "approved":
            self.editor.border_subtitle = "approved · ctrl+z withdraws"
        else:
            is_all = self._to_approve() == self.editor.value + self.editor.rest
            self.editor.border_subtitle = f"⏎ approves {'this' if is_all else 'what you typed'}"

    def _show_matches(self, matches: list[Match]) -> None:
        self._matches = matches
        self.memory.border_subtitle = "ctrl+r takes it" if matches else None
        self.memory.show(partial(match_lines, matches))

    def _show_trust(self, trust: Trust | None) -> None:
        heading = app_of(self).facts.side_name("target")
        self.editor.border_title = title(
            heading + (f" · confidence {trust.mean:.0%}" if trust else "")
        )
        self.editor.doubt(trust.doubted if trust else ())
        self.phrases.show(trust.lines if trust else lambda _: ())

    def _to_approve(self) -> str:
        """The grey text counts, unless what was just typed may be the whole translation."""
        typed, source = self.editor.value, self.listing.segments[self.index].source
        lacks_end = _ends_sentence(source) and not _ends_sentence(typed)
        takes_rest = not typed.strip() or self.editor.has_just_taken or lacks_end
        return typed + self.editor.rest * takes_rest

    def on_input_changed(self) -> None:
        if self._saver:
            self._saver.typed(self.index, self.editor.value)
            if self._idle:
                self._idle.stop()
            self._idle = self.set_timer(_IDLE_SECONDS, self._save)
            self._show_hint()
            if not self.editor.rest:
                self._complete()

    def on_input_submitted(self) -> None:
        app, file, index, text = app_of(self), self.listing.file, self.index, self._to_approve()
        if not (file and self._saver and text.strip()):
            return
        if (codes := file.mismatched_codes(index, text)) and self._warned_of != (index, text):
            self._warned_of = index, text
            app.complain(f"Only one side has {' '.join(codes)}. Enter again approves it as it is.")
            return
        if self.listing.segments[index].state != "approved":
            self._saver.approve(index, text.strip(), self._learnt)
            self._approved.append(index)
        self._go_to(self.listing.next_to_do(index))
        if all(segment.is_done for segment in self.listing.segments):
            app.tell("Every segment is done. ctrl+s exports the file.")

    def _learnt(self) -> None:
        if self._saver:
            self._saver.quiet_revision = app_of(self).model.revision
            self._consult()
            self.listing.translate_again()

    def _save(self) -> None:
        if self._saver:
            self._saver.save_drafts()

    def on_screen_suspend(self) -> None:
        self._save()

    def on_unmount(self) -> None:
        self._save()

    def on_table_highlighted(self) -> None:
        if self._saver and self.listing.row != self.index:
            self._go_to(self.listing.row)

    def on_table_selected(self) -> None:
        self.set_focus(self.editor)

    def action_leave(self) -> None:
        self.set_focus(self.listing)

    def action_step(self, step: int) -> None:
        if 0 <= self.index + step < len(self.listing.segments):
            self._go_to(self.index + step)

    def action_take_match(self) -> None:
        targets = [match.target for match in self._matches]
        if not targets:
            app_of(self).tell("No stored sentence is like this one.")
            return
        now = targets.index(self.editor.value) if self.editor.value in targets else -1
        self.editor.put(targets[(now + 1) % len(targets)])
        self.set_focus(self.editor)

    def action_withdraw(self) -> None:
        """This segment's approval, or the latest if nothing has been typed since."""
        segments, app = self.listing.segments, app_of(self)
        candidates = [self.index, *([] if self.editor.value else reversed(self._approved))]
        index = next((k for k in candidates if segments[k].state == "approved"), None)
        if index is None or self._saver is None:
            app.tell("There is no approval to withdraw here.")
            return
        self._saver.withdraw(index, self._learnt)
        self._go_to(index)
        app.tell(f"Segment {index + 1} is a draft again, and is no longer taught.")

    def action_open(self) -> None:
        self.app.push_screen(open_form(app_of(self).model, self.show_file))

    def action_export(self) -> None:
        app, file = app_of(self), self.listing.file
        if file is not None:
            form = partial(export_form, file, app.facts.target_lang or "translated", app.tell)
            self._save()
            app.writer.queue(lambda: None, lambda _: app.push_screen(form()), app.complain)


SCREEN = PostEditScreen
