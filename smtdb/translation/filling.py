"""Filling the untranslated units of a PO or XLIFF file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from smtdb.errors import InputError
from smtdb.formats import languages
from smtdb.formats.detection import head_text, structured_kind
from smtdb.formats.documents import Document
from smtdb.formats.languages import Languages
from smtdb.formats.lines import file_chunks
from smtdb.formats.po_document import PoDocument
from smtdb.formats.sources import FilePath, Source
from smtdb.formats.xliff_document import XliffDocument
from smtdb.progress import Task
from smtdb.text.protected import codes_in, is_filled_by_position, is_protected, is_tag
from smtdb.text.tokenizer import token_spans

Translate = Callable[[Sequence[str]], Iterable[str]]

_BATCH = 200


def open_document(path: FilePath, encoding: str | None = None) -> Document:
    source = Source.at(path)
    data = b"".join(file_chunks(source))
    match structured_kind(head_text(data[: 1 << 20], encoding)):
        case "po":
            return PoDocument(data, source.name, encoding)
        case "xliff":
            return XliffDocument(data, source.name, encoding)
    problem = "this is neither PO nor XLIFF; give plain text to `translate` on standard input"
    raise InputError.at(source.name, None, problem)


def language_remarks(name: str, document: Languages, model: Languages) -> Iterator[str]:
    for side, stated, known in zip(("source", "target"), document, model, strict=True):
        if stated and known and not languages.matches(languages.base(stated), known):
            yield f"The {side} language of {name} is {stated}, but the model's is {known}."


def translate_texts(
    texts: Sequence[str], translate: Translate, tokenized: bool, task: Task
) -> Iterator[str]:
    """Each translation has its source's placeholders and tags, and its white space at both ends.

    Where the model cannot promise that, as one of tokenised text cannot, they are cut out and the
    pieces between them are translated.
    """
    for start in range(0, len(texts), _BATCH):
        batch = texts[start : start + _BATCH]
        cut = _round_protected if tokenized else _round_blanks
        for text, result in zip(batch, _in_pieces(batch, cut, translate), strict=True):
            if not _keeps_codes(text, result):
                [result] = _in_pieces([text], _round_protected, translate)
            yield result
        task.advance(len(batch))


def _in_pieces(
    texts: Sequence[str], cut: Callable[[str], list[str]], translate: Translate
) -> list[str]:
    """`cut` gives pieces of which those at odd places are to be translated."""
    pieces = [cut(text) for text in texts]
    wanted = list(dict.fromkeys(piece for each in pieces for piece in each[1::2]))
    found = dict(zip(wanted, translate(wanted), strict=True))
    for each in pieces:
        each[1::2] = [found[piece] or piece for piece in each[1::2]]
    return ["".join(each) for each in pieces]


def _round_blanks(text: str) -> list[str]:
    core = text.strip()
    return list(text.partition(core)) if core else [text]


def _round_protected(text: str) -> list[str]:
    kept = [span for span in token_spans(text) if is_protected(text[slice(*span)])]
    pieces, position = [""], 0
    for start, end in [*kept, (len(text), len(text))]:
        for line in re.split("(\n)", text[position:start]):
            first, *rest = _round_blanks(line) if any(map(str.isalpha, line)) else [line]
            pieces[-1] += first
            pieces += rest
        pieces[-1] += text[start:end]
        position = end
    return pieces


def _keeps_codes(source: str, target: str) -> bool:
    before, after = codes_in(source), codes_in(target)
    return Counter(before) == Counter(after) and all(
        list(filter(kind, before)) == list(filter(kind, after))
        for kind in (is_tag, is_filled_by_position)
    )
