"""The SQL editor: highlighting, and completion of names."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import ClassVar

from pygments.lexers.sql import SqlLexer
from pygments.token import Comment, Keyword, Name, Number, String
from rich.text import Text
from textual import events
from textual.actions import SkipAction
from textual.binding import Binding, BindingType
from textual.widgets import TextArea

from smtdb.store.query_text import is_finished

from ..text import title
from ..themes import MUTED

Schema = Mapping[str, Sequence[str]]

_STYLES = {Keyword: "bold magenta", String: "green", Number: "yellow", Comment: f"italic {MUTED}"}
_WORDS = (
    "SELECT FROM WHERE GROUP HAVING ORDER LIMIT OFFSET DISTINCT JOIN LEFT USING BETWEEN LIKE DESC"
    " UNION EXISTS UPDATE DELETE INSERT VALUES EXPLAIN NULL length instr replace substr round"
    " coalesce group_concat"
)
_TYPED_NAME = re.compile(r"(?:(\w+)(\.|\s+))?(\w*)$")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def completions(schema: Schema, query: str, before_cursor: str) -> tuple[str, list[str]]:
    """The name being typed, and the names that it may become, the likeliest first."""
    match = _TYPED_NAME.search(before_cursor[-200:])
    assert match is not None
    previous, separator, typed = (match[1] or "").lower(), match[2], match[3]
    named = [table for table in schema if re.search(rf"\b{re.escape(table)}\b", query, re.I)]
    if before_cursor.count("'") % 2:
        names = []
    elif separator == ".":
        alias = rf"\s+(as\s+)?{re.escape(previous)}\b"
        owners = [t for t in named if t == previous or re.search(re.escape(t) + alias, query, re.I)]
        names = [column for table in owners for column in schema[table]]
    elif previous in ("from", "join", "update", "into"):
        names = list(schema)
    elif typed:
        names = [column for table in named or schema for column in schema[table]]
        names += [*_WORDS.split(), *schema]
    else:
        names = []
    matching = [name for name in dict.fromkeys(names) if name.lower().startswith(typed.lower())]
    return typed, [] if typed.lower() in map(str.lower, matching) else matching


@lru_cache(maxsize=2)
def _highlighted(query: str, own_names: frozenset[str]) -> list[Text]:
    text = Text(_UNPRINTABLE.sub("�", query), end="", no_wrap=True)
    for start, kind, word in SqlLexer().get_tokens_unprocessed(query):
        style = next((style for parent, style in _STYLES.items() if kind in parent), None)
        if word.lower() in own_names and (kind in Keyword or kind in Name):
            style = "blue"
        if style:
            text.stylize(style, start, start + len(word))
    return list(text.split(allow_blank=True))


class Editor(TextArea):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "complete", show=False, tooltip="Complete the name"),
        Binding("ctrl+n", "next_completion", show=False, tooltip="Offer the next name"),
        Binding("f5", "app.go('model')", show=False),  # in place of TextArea's own uses
        Binding("f6", "app.go('evaluate')", show=False),
        Binding("f7", "app.go('postedit')", show=False),
    ]

    def __init__(self) -> None:
        self.schema: Schema = {}
        self._typed, self._offers = "", list[str]()
        super().__init__(
            id="editor",
            classes="box",
            placeholder="Write SQL, or choose a recipe on the left. ctrl+r runs it.",
            highlight_cursor_line=False,
        )
        self.cursor_blink = False

    def get_line(self, line_index: int) -> Text:
        names = frozenset(self.schema).union(*self.schema.values())
        lines = _highlighted("\n".join(self.document.lines), names)
        line = lines[line_index].copy()
        line.end, line.no_wrap = "", True
        return line

    def put(self, query: str) -> None:
        """Replace the text in a way that ctrl+z takes back."""
        self.history.checkpoint()
        self.replace(query, (0, 0), self.document.end, maintain_selection_offset=False)
        self.history.checkpoint()
        self._offer("", [])

    def update_suggestion(self) -> None:
        before = self.get_text_range((0, 0), self.cursor_location)
        after = self.get_text_range(self.cursor_location, self.document.end)
        in_a_name = re.match(r"\w", after) is not None
        self._offer(*(("", []) if in_a_name else completions(self.schema, self.text, before)))

    def _offer(self, typed: str, offers: list[str]) -> None:
        self._typed, self._offers = typed, offers
        self._offered_at = self.cursor_location
        self.suggestion = offers[0][len(typed) :] if offers else ""
        self.border_subtitle = title("tab: " + " · ".join(offers[:8])) if offers else None

    def on_text_area_selection_changed(self) -> None:
        if self._offers and self.cursor_location != self._offered_at:
            self._offer("", [])

    def action_complete(self) -> None:
        if not self._offers:
            raise SkipAction
        row, column = self.cursor_location
        self.replace(self._offers[0], (row, column - len(self._typed)), (row, column))
        self._offer("", [])

    def action_next_completion(self) -> None:
        if not self._offers:
            raise SkipAction
        self._offer(self._typed, self._offers[1:] + self._offers[:1])

    async def on_key(self, event: events.Key) -> None:
        if event.key == "enter" and self.cursor_at_end_of_text and is_finished(self.text):
            action = "screen.run"
        elif event.character == "?" and not self.text:
            action = "app.help"
        else:
            return
        event.stop()
        event.prevent_default()
        await self.run_action(action)
