"""Turning data into text to show. Nothing from a model is ever read as markup."""

from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any

from rich.cells import cell_len
from rich.text import Text
from textual.content import Content

from smtdb.cli.output import printable

from .themes import MUTED

_SUPERSCRIPTS = str.maketrans("0123456789,", "⁰¹²³⁴⁵⁶⁷⁸⁹˒")
_HUES = ("blue", "yellow", "magenta", "green", "red", "cyan")
_EIGHTHS = " ▏▎▍▌▋▊▉"
_SHORT_NAMES = {
    "p_target_given_source": "p(e|f)",
    "p_source_given_target": "p(f|e)",
    "lex_target_given_source": "lex(e|f)",
    "lex_source_given_target": "lex(f|e)",
}


def safe(*parts: str | Text | tuple[str, str]) -> Text:
    """Join strings, (string, style) pairs and Texts, with control characters spelt out."""
    text = Text(end="")
    for part in parts:
        if isinstance(part, Text):
            text.append_text(part)
        else:
            string, style = (part, "") if isinstance(part, str) else part
            text.append(printable(string), style)
    return text


def joined(parts: Iterable[Text], separator: str = " ") -> Text:
    return Text(separator, end="").join(parts)


def title(text: str) -> Content:
    """For a border or a label, which would read a plain string as markup."""
    return Content(printable(text))


def padded(text: str, width: int) -> str:
    text = printable(text)
    return text + " " * (width - cell_len(text))


def hue(number: int) -> str:
    return _HUES[number % len(_HUES)]


def superscript(*numbers: int) -> str:
    return ",".join(map(str, numbers)).translate(_SUPERSCRIPTS)


def short_name(column: str) -> str:
    """A score's name as the textbooks write it, with f for the source and e for the target."""
    table, dot, name = column.rpartition(".")
    return table + dot + _SHORT_NAMES.get(name, name)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def figure(value: Any) -> str:
    """A count or a score in a few characters."""
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    if abs(value) >= 100 or value == int(value):
        return f"{value:.0f}"
    return f"{value:.3f}" if abs(value) >= 0.001 else f"{value:.0e}"


def probability(value: Any) -> str:
    return "1.000" if value == 1 else figure(value)


def size(count: float) -> str:
    for unit in ("B", "kB", "MB"):
        if count < 999.5:
            return f"{count:.{int(count < 10 and unit != 'B')}f} {unit}"
        count /= 1000
    return f"{count:.1f} GB"


def bar(share: float | None, width: int, style: str = "blue") -> Text:
    """`width` cells, filled from the left."""
    whole, rest = divmod(round(max(0.0, min(share or 0.0, 1.0)) * width * 8), 8)
    filled = "█" * whole + _EIGHTHS[rest].strip() or ("▏" if share else "")
    return safe((filled.ljust(width), style))


def meter(share: float | None, width: int, style: str = "blue") -> Text:
    """A thin bar on a track, so that neighbouring lines stay apart."""
    halves = round(max(0.0, min(share or 0.0, 1.0)) * width * 2) or int(bool(share))
    filled = "━" * (halves // 2) + "╸" * (halves % 2)
    return safe((filled, style), ("┄" * (width - len(filled)), f"dim {MUTED}"))


def differences(tokens: Sequence[str], others: Sequence[str], style: str) -> Text:
    """The tokens, with those that the others lack in `style`."""
    matcher = SequenceMatcher(None, tokens, others, autojunk=False)
    return joined(
        safe((" ".join(tokens[start:end]), "" if kind == "equal" else style))
        for kind, start, end, _, _ in matcher.get_opcodes()
        if end > start
    )
