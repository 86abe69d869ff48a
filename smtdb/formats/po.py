"""gettext's PO files: a streaming parser that knows each message's lines, and the pairs in them."""

import gettext
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePath

from smtdb.errors import InputError
from smtdb.formats import languages
from smtdb.formats.bitext import Bitext, Entry, Request, is_reversed
from smtdb.formats.encodings import codec_name
from smtdb.formats.languages import Languages
from smtdb.formats.lines import lines_of
from smtdb.formats.sources import Source

_LINE = re.compile(
    r'(msgctxt|msgid_plural|msgid|msgstr(?:\[\d{1,2}\])?|domain)?\s*+((?:"(?:[^"\\]|\\.)*+"\s*+)++)'
    r"(?:#.*)?",
    re.DOTALL,
)
_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"', re.DOTALL)
_ESCAPE = re.compile(r"((?:\\(?:[0-3]?[0-7]{1,2}|x[0-9A-Fa-f]{1,2}))++)|\\(.)", re.DOTALL)
ESCAPES = dict(zip('abfnrtv"\\', '\a\b\f\n\r\t\v"\\', strict=True))


@dataclass
class Message:
    """Lines count from 1."""

    line: int = 0  # of its first keyword
    fields: dict[str, str] = field(default_factory=dict)  # by keyword, such as msgstr[0]
    flags: list[str] = field(default_factory=list)
    is_obsolete: bool = False
    flags_line: int = 0
    previous_line: int = 0  # of its first `#|` comment
    msgstr_line: int = 0
    last_line: int = 0

    @property
    def is_header(self) -> bool:
        return self.fields.get("msgid") == "" and "msgctxt" not in self.fields

    @property
    def translations(self) -> list[str]:
        return [text for keyword, text in self.fields.items() if keyword.startswith("msgstr")]


def messages(lines: Iterable[str], name: str, charset: str | None = None) -> Iterator[Message]:
    message, keyword = Message(), ""
    pieces: dict[str, list[str]] = {}
    for number, line in enumerate(lines, 1):
        line = line.strip(" \t\f\ufeff")
        is_obsolete = line.startswith("#~") and not line.startswith("#~|")
        line = line[2:].lstrip() if is_obsolete else line
        match = _LINE.fullmatch(line)
        if not line or (is_obsolete and not match):
            continue
        if not match and not line.startswith("#"):
            raise _malformed(name, number, "this is not a comment, a keyword or a quoted string")
        if message.msgstr_line and (not match or match[1] in ("msgctxt", "msgid", "domain")):
            yield _finished(message, pieces, charset)
            message, keyword, pieces = Message(), "", {}
        if not match:
            _note_comment(message, line, number)
        elif match[1] != "domain":
            if match[1] or not keyword:
                keyword = match[1] or "a string"
                _note_keyword(message, keyword, pieces, name, number)
            pieces.setdefault(keyword, []).extend(_STRING.findall(match[2]))
            message.is_obsolete, message.last_line = is_obsolete, number
    if message.msgstr_line:
        yield _finished(message, pieces, charset)
    elif pieces and not message.is_obsolete:
        raise _malformed(name, message.line, "this entry has no msgstr")


def _note_comment(message: Message, line: str, number: int) -> None:
    if line.startswith("#,"):
        message.flags += [flag.strip() for flag in line[2:].split(",")]
        message.flags_line = number
    elif line.startswith("#|"):
        message.previous_line = message.previous_line or number


def _note_keyword(
    message: Message, keyword: str, earlier: dict[str, list[str]], name: str, number: int
) -> None:
    is_first = keyword in ("msgctxt", "msgid")
    if keyword in earlier or is_first == ("msgid" in earlier) or keyword == "a string":
        raise _malformed(name, number, f"{keyword} is out of place")
    message.line = message.line or number
    if keyword.startswith("msgstr"):
        message.msgstr_line = message.msgstr_line or number


def _malformed(name: str, line: int, problem: str) -> InputError:
    return InputError.at(name, line, f"{problem}; mend it, and check the file with msgfmt")


def _finished(message: Message, pieces: dict[str, list[str]], charset: str | None) -> Message:
    def unescaped(match: re.Match[str]) -> str:
        if match[2]:
            return ESCAPES.get(match[2], match[0])
        codes = [int(c[1:], 16) if c[0] == "x" else int(c, 8) for c in match[1].split("\\")[1:]]
        try:
            return bytes(codes).decode(charset or "utf-8")
        except UnicodeError:
            return match[0]

    for keyword, strings in pieces.items():
        message.fields[keyword] = "".join(_ESCAPE.sub(unescaped, string) for string in strings)
    return message


def declared_charset(head: bytes) -> str | None:
    """None too for a template's `CHARSET`, and for ASCII, which UTF-8 includes."""
    match = re.search(rb"Content-Type:[^\n]{0,80}?charset=([\w.:-]{1,40})", head, re.IGNORECASE)
    charset = codec_name(match[1].decode()) if match else None
    return None if charset is None or charset.startswith(("utf", "ascii")) else charset


def header_fields(first: Message | None) -> dict[str, str]:
    text = first.translations[0] if first and first.is_header else ""
    parts = (line.partition(":") for line in text.split("\n"))
    return {key.strip().lower(): value.strip() for key, _, value in parts}


def file_languages(header: dict[str, str], name: str) -> Languages:
    """From the header, or from a path like `de.po` or `de/LC_MESSAGES/app.po`."""
    source, target = (_code(header.get(key, "")) for key in ("x-source-language", "language"))
    if target is None or languages.base(target) == "en":  # editors leave `en` in by default
        path = PurePath(re.sub(r"\.(gz|xz|bz2)$", "", name))
        in_path = path.parent.parent.name if path.parent.name == "LC_MESSAGES" else path.stem
        named = languages.known_code(in_path.split(".")[-1])
        if named and not (target and (source or languages.base(named) == "en")):
            target = named
    return source, target


def _code(value: str) -> str | None:
    """For `pt_BR`, `sr@latin` or `German`; not for `C` or a template's `LANGUAGE`."""
    code = re.split("[@.]", value)[0]
    if re.fullmatch(r"[A-Za-z]{2,3}([-_]\w+)*", code):
        return languages.normalized(code)
    return languages.named_language(value) if value else None


@lru_cache(maxsize=64)
def plural_forms(rule: str) -> tuple[int, ...]:
    """Which form each count from 0 to 199 takes, by a Plural-Forms header; else as in English."""
    match = re.search(r"\bplural\s*=([^;]*)", rule)
    try:
        form_of = gettext.c2py(match[1].strip() if match else "n != 1")
        return tuple(int(form_of(count)) for count in range(200))
    except (ValueError, SyntaxError, ArithmeticError, RecursionError):
        return plural_forms("")


def read(source: Source, request: Request) -> Bitext:
    charset = request.encoding or declared_charset(source.head())

    def all_messages() -> Iterator[Message]:
        return messages(lines_of(source.chunks(), source.name, charset), source.name, charset)

    header = header_fields(next(all_messages(), None))
    found = file_languages(header, source.name)
    found = found[0] or _msgid_language(found[1], request), found[1]
    swap = is_reversed(source.name, found, request)
    forms = plural_forms(header.get("plural-forms", ""))
    entries = (entry for message in all_messages() for entry in _entries(message, forms))
    if swap:
        entries = (entry._replace(source=entry.target, target=entry.source) for entry in entries)
    return Bitext(source.name, "po", found[::-1] if swap else found, entries)


def _msgid_language(target: str | None, request: Request) -> str | None:
    """English, by gettext's convention, unless something says otherwise."""
    wanted = request.source_lang
    if wanted and not (target and languages.matches(wanted, target)):
        return wanted
    return None if target and languages.base(target) == "en" else "en"


def _entries(message: Message, forms: tuple[int, ...]) -> Iterator[Entry]:
    if message.is_header:
        return
    sources, targets = [message.fields["msgid"]], message.translations
    if "msgid_plural" in message.fields and len(targets) > 1:
        sources.append(message.fields["msgid_plural"])
        one, two = forms[1], next((form for form in forms[2:] if form != forms[1]), -1)
        if 0 <= one < len(targets) and 0 <= two < len(targets):
            targets = [targets[one], targets[two]]
    for source, target in zip(sources, targets, strict=False):
        source, target = source.strip(" \t\r\n"), target.strip(" \t\r\n")
        yield Entry(message.line, source, target, _problem(message, source, target))


def _problem(message: Message, source: str, target: str) -> str:
    if message.is_obsolete:
        return "obsolete"
    if not source:
        return "no text"
    if not target:
        return "untranslated"
    return "fuzzy" if "fuzzy" in message.flags else ""
