"""A PO file to fill in. All but the changed translations and their flags stays as it is."""

import re
from collections.abc import Iterator

from smtdb.formats import po
from smtdb.formats.documents import Document, State, Storage, Unit, decode_whole
from smtdb.text.protected import codes_in

_ESCAPED = str.maketrans({character: "\\" + letter for letter, character in po.ESCAPES.items()})
_CHARSET = re.compile(r"(Content-Type:[^\n]{0,80}?charset=)([\w.:-]{1,40})", re.IGNORECASE)


class PoDocument(Document):
    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        charset = encoding or po.declared_charset(data)
        text, self._storage = decode_whole(data, name, charset)
        first_end = re.search(r"\r?\n", text)
        self._newline = first_end[0] if first_end else "\r" if "\r" in text else "\n"
        self._lines = re.findall(rf"[^{self._newline[-1]}]*+(?:{self._newline[-1]}|\Z)", text)
        plain = (line.rstrip("\r\n") for line in self._lines)
        messages = list(po.messages(plain, name, self._storage.encoding))
        header = po.header_fields(messages[0] if messages else None)
        self.languages = po.file_languages(header, name)
        forms = po.plural_forms(header.get("plural-forms", ""))
        self._messages = [
            (message, list(_units(message, forms)))
            for message in messages
            if not message.is_header and not message.is_obsolete
        ]
        self.units = [unit for _, units in self._messages for unit in units]

    def to_bytes(self) -> bytes:
        lines = list(self._lines)
        for message, units in self._messages:
            if any(unit.is_changed for unit in units):
                self._write_translations(lines, message, units)
                self._write_flags(lines, message, any(u.state == "needs review" for u in units))
        text = "".join(lines)
        declared = _CHARSET.search(text)
        is_unset = declared and declared[2].upper() in ("CHARSET", "ASCII", "US-ASCII")
        try:
            if not is_unset or lines == self._lines:
                return self._storage.encode(text)
        except UnicodeEncodeError:
            pass  # the file's code page lacks some letter of a translation
        storage = Storage("utf-8", "")
        return storage.encode(_CHARSET.sub(r"\1UTF-8", text, count=1))

    def _write_translations(self, lines: list[str], message: po.Message, units: list[Unit]) -> None:
        keywords = [keyword for keyword in message.fields if keyword.startswith("msgstr")]
        first, end = message.msgstr_line - 1, message.last_line
        written = []
        for keyword, unit in zip(keywords, units, strict=True):
            parts = re.findall(r"[^\n]*\n|[^\n]+", unit.target) or [""]
            strings = [f'"{part.translate(_ESCAPED)}"' for part in parts]
            strings = strings if len(strings) == 1 else ['""', *strings]
            written += [f"{keyword} {strings[0]}", *strings[1:]]
        ending = lines[end - 1][len(lines[end - 1].rstrip("\r\n")) :]
        lines[first:end] = [self._newline.join(written) + ending, *[""] * (end - first - 1)]

    def _write_flags(self, lines: list[str], message: po.Message, is_fuzzy: bool) -> None:
        if is_fuzzy == ("fuzzy" in message.flags):
            return
        if not message.flags_line:
            at = (message.previous_line or message.line) - 1
            lines[at] = f"#, fuzzy{self._newline}{lines[at]}"
            return
        own = [flag.strip() for flag in lines[message.flags_line - 1].strip()[2:].split(",")]
        flags = ["fuzzy"] * is_fuzzy + [flag for flag in own if flag not in ("fuzzy", "")]
        lines[message.flags_line - 1] = f"#, {', '.join(flags)}{self._newline}" if flags else ""


def _units(message: po.Message, forms: tuple[int, ...]) -> Iterator[Unit]:
    for form, target in enumerate(message.translations):
        state: State = "needs review" if "fuzzy" in message.flags else "translated"
        source = _source_of(message, form, forms)
        context = message.fields.get("msgctxt", "")
        yield Unit(message.line, source, target, state if target else "untranslated", context)


def _source_of(message: po.Message, form: int, forms: tuple[int, ...]) -> str:
    """The singular serves the form for 1, unless 21 takes that form too and needs the count."""
    singular = message.fields["msgid"]
    plural = message.fields.get("msgid_plural", singular)
    if form != forms[1] or (len(message.translations) == 1 and len(set(forms)) == 1):
        return plural
    return singular if form not in forms[2:] or codes_in(singular) == codes_in(plural) else plural
