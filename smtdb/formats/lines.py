"""The lines of any text file: the one place that opens, unpacks and decodes them."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO

from smtdb.errors import InputError, LimitError
from smtdb.formats.compression import unpacked_chunks
from smtdb.formats.encodings import decoded
from smtdb.formats.sources import FilePath, Source, is_archive, only_member, spooled
from smtdb.limits import MAX_LINE_BYTES

_CR_SAMPLE = 1 << 16  # with no line feed in this much text, carriage returns end the lines


def read_lines(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """Each line, without its end. U+2028, U+0085 and form feeds end no line."""
    source = Source.at(path)
    yield from lines_of(file_chunks(source), source.name, encoding)


def file_chunks(source: Source) -> Iterator[bytes]:
    """The bytes of a file, or of the only file in an archive. A pipe is read just once."""
    chunks = source.chunks()
    head = next(chunks, b"")
    if not is_archive(head):
        yield from chain([head] if head else [], chunks)
        return
    with ExitStack() as stack:
        yield from only_member(spooled(source.name, chain([head], chunks), stack), stack).chunks()


def lines_of(chunks: Iterable[bytes], name: str, encoding: str | None = None) -> Iterator[str]:
    return split_lines(_without_nul(decoded(chunks, name, encoding), name), name)


def stream_lines(stream: IO[bytes], name: str, encoding: str | None = None) -> Iterator[str]:
    """The lines of standard input or the like, each as soon as it is complete."""
    return split_lines(decoded(unpacked_chunks(stream, name), name, encoding), name)


def _without_nul(texts: Iterable[str], name: str) -> Iterator[str]:
    line = 1
    for text in texts:
        if "\0" in text:
            raise InputError.at(
                name,
                line + text.count("\n", 0, text.index("\0")),
                "there is a NUL control character, so this is not plain text; remove it, or name"
                " the file's encoding with --encoding",
            )
        line += text.count("\n")
        yield text


def split_lines(texts: Iterable[str], name: str) -> Iterator[str]:
    """Lines end at LF or CRLF, or at CR in a file that has no LF."""
    pending, count, end = "", 0, ""
    for text in texts:
        pending += text
        if "\n" in text:
            end = end or "\n"
        elif not end and len(pending) > _CR_SAMPLE and "\r" in pending[:-1]:
            end = "\r"
        if end and end in pending:
            has_returns = "\r" in pending
            *lines, pending = pending.split(end)
            _require_short(lines[0], name, count + 1)  # the others fit in one chunk
            count += len(lines)
            yield from [line.strip("\r\n") for line in lines] if has_returns else lines
        _require_short(pending, name, count + 1)
    if pending := pending.removesuffix("\x1a"):  # the end-of-file mark of DOS
        last = pending.rstrip("\r\n")
        yield from [last] if end else pending.removesuffix("\r").split("\r")


def _require_short(line: str, name: str, number: int) -> None:
    if len(line) > MAX_LINE_BYTES // 4 and len(line.encode()) > MAX_LINE_BYTES:
        raise too_long(name, number, "line")


def too_long(name: str, line: int, what: str) -> InputError:
    return LimitError.at(
        name,
        line,
        f"the {what} is longer than the limit of {MAX_LINE_BYTES:,} bytes; split it into sentences",
    )
