"""The text of a TMX or XLIFF segment: inline tags give their text, not their code."""

import re
from collections.abc import Iterator

from smtdb.formats.xml_units import Element

# These stand for the original document's markup. Any other tag wraps text of the segment.
_CODES = frozenset(["bpt", "bx", "ec", "em", "ept", "ex", "it", "ph", "sc", "sm", "ut", "x"])
_BREAK = re.compile(
    r"^(x-|xlf:)?(lb|pb|br|tab)$|<(\w+:)?(br|hr|tab)\b|\\(n|t|line|par|tab)\b|&nbsp;|^\s+$",
    re.IGNORECASE,
)
_INDENTATION = re.compile(r"[ \t]*+(?:\r?\n[ \t]*+)+|[ \t]++")


def is_code(element: Element) -> bool:
    return element.tag in _CODES


def is_deleted(element: Element) -> bool:
    return element.attributes.get("mtype") == "x-sdl-deleted"


def plain_text(segment: Element) -> str:
    content = segment.content
    text = content[0] if len(content) == 1 and isinstance(content[0], str) else _joined(segment)
    return unindented(text, segment).strip(" \t\r\n")


def unindented(text: str, segment: Element) -> str:
    """Undo what a pretty-printer did, unless the file says that its white space counts."""
    if "\n" not in text or segment.inherited("xml:space") == "preserve":
        return text
    return _INDENTATION.sub(" ", text)


def _joined(segment: Element) -> str:
    pieces: list[str] = []
    owes_space = False
    for piece in _pieces(segment):
        if piece is None:
            owes_space = bool(pieces) and not pieces[-1][-1].isspace()
        elif piece:
            pieces.append(" " + piece if owes_space and not piece[0].isspace() else piece)
            owes_space = False
    return "".join(pieces)


def _pieces(element: Element) -> Iterator[str | None]:
    """None for a code that parts two words, such as a line break."""
    for part in element.content:
        if isinstance(part, str):
            yield part
        elif part.tag == "cp":
            yield _character(part.attributes.get("hex", ""))
        elif not is_code(part):
            yield from () if is_deleted(part) else _pieces(part)
        elif _is_break(part):
            yield None


def _is_break(code: Element) -> bool:
    hints = [code.attributes.get(key, "") for key in ("ctype", "type", "subType", "equiv-text")]
    hints += [code.attributes.get("equiv", ""), *(p for p in code.content if isinstance(p, str))]
    return any(map(_BREAK.search, hints))


def _character(number: str) -> str:
    code = int(number, 16) if re.fullmatch("[0-9A-Fa-f]{1,6}", number) else 0
    return chr(code) if 0 < code < 0xD800 or 0xDFFF < code < 0x110000 else " "
