"""From bytes to text. A file's encoding is what it shows or is told to be, and never a guess."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

from smtdb.errors import InputError, OptionError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Python's codecs for its own purposes, in which nobody saves a file.
_NOT_CHARSETS = ("idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7")


def codec_name(encoding: str) -> str | None:
    """Python's name for a character set, if it has one."""
    try:
        name = codecs.lookup(encoding).name
        "".encode(name)
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_CHARSETS else name


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return None
    sample = head[:4096]
    controls = len(re.findall(rb"[\x00-\x09\x0b-\x1f]", sample))
    if _is_utf8(sample) and controls < len(sample) / 4:
        return None
    for encoding in ("utf-16-le", "utf-16-be"):
        text = codecs.getincrementaldecoder(encoding)("replace").decode(sample)
        has_lines = "\n" in text or (len(text) > 3 and b"\n" not in sample and " " in text)
        if (has_lines or text.startswith("<?xml")) and not re.search("[\0\ufffd]", text):
            return encoding
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return False
    return True


def decoded(chunks: Iterable[bytes], name: str, encoding: str | None = None) -> Iterator[str]:
    """Text as it arrives, without its byte-order mark.

    `encoding` is for files that do not show theirs: a mark overrules it, and so does valid UTF-8,
    so that one option serves a pair of files of which only one is in a legacy code page.
    """
    if encoding is not None and codec_name(encoding) is None:
        raise OptionError(f"--encoding {encoding} is unknown; try a name like cp1252 or shift_jis")
    chunks = iter(chunks)
    head = b""
    while len(head) < 4 and b"\n" not in head and (more := next(chunks, b"")):
        head += more
    marked = marked_encoding(head)
    current = marked or codec_name(encoding or "utf-8") or "utf-8"
    settled = marked is not None or current.startswith("utf")
    decoder = codecs.getincrementaldecoder(current)()
    line, started = 1, False
    for chunk in chain([head] if head else [], chunks, [b""]):
        if not settled and not chunk.isascii():
            settled = True
            if _is_utf8(chunk) and not chunk[:-1].isascii():
                current, decoder = "utf-8", codecs.getincrementaldecoder("utf-8")()
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as failure:
            good = failure.object[: failure.start].decode(current, "replace")
            yield good if started else good.lstrip("\ufeff")
            raise _undecodable(name, line + good.count("\n"), current, failure) from None
        except UnicodeError as failure:
            raise InputError.at(name, line, f"{failure}; check --encoding") from None
        if not started:
            text = text.lstrip("\ufeff")
            started = bool(text)
        line += text.count("\n")
        yield text


def _undecodable(name: str, line: int, encoding: str, failure: UnicodeDecodeError) -> InputError:
    data, at = failure.object, failure.start
    problem = f"the byte 0x{data[at]:02X} is not valid {encoding.upper()}"
    if encoding.startswith(("utf-16", "utf-32")):
        return InputError.at(name, line, f"{problem}; the file is damaged or cut short")
    if encoding == "utf-8" and len(re.findall("[^\0-\x7f]", data[:at].decode(errors="ignore"))) > 3:
        cure = "the text before it is UTF-8, so mend or remove this line"
    elif likely := _likely_encoding(data[max(0, data.rfind(b"\n", 0, at)) :][:20_000]):
        start = max(data.rfind(b" ", 0, at), data.rfind(b"\n", 0, at), at - 20) + 1
        sample = re.split("[\r\n]", data[start : at + 20].decode(likely, "ignore"))[0]
        cure = f"save it as UTF-8, or give --encoding {likely} if {sample!r} is right"
    else:
        cure = "save it as UTF-8 text, or name its encoding with --encoding"
    return InputError.at(name, line, f"{problem}; {cure}")


def _likely_encoding(data: bytes) -> str | None:
    """A suggestion for the user to confirm."""
    if b"\0" in data:
        return None
    # Detectors mistake short Western text for rarer code pages, so try the commonest first.
    western = data.decode("cp1252", "replace")
    inside_words = re.findall(r"(?<=[A-Za-z])[^\0-\x7f](?=[A-Za-z])", western)
    if not re.search(r"\ufffd|[^\0-\x7f]{4}", western) and all(
        unicodedata.category(character) == "Ll" or character in "’–" for character in inside_words
    ):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return best.encoding if best else None
