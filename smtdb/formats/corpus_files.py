"""From the paths that a user gives to the corpora in them, each with the reader that it needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from smtdb.errors import Error, InputError
from smtdb.formats import delimited, jsonl, languages, line_pairs, pairing, po, tmx, xliff, xlsx
from smtdb.formats.bitext import Bitext, OtherLanguages, Request, is_reversed
from smtdb.formats.detection import TEXT
from smtdb.formats.gathering import File, gather
from smtdb.formats.lines import lines_of
from smtdb.formats.sources import FilePath, Source

_Reader = Callable[[Request], Iterable[Bitext | Error]]

_READERS: dict[str, Callable[[Source, Request], Bitext]] = {
    "tmx": tmx.read,
    "xliff": xliff.read,
    "po": po.read,
    "jsonl": jsonl.read,
    "bars": line_pairs.read_barred,
}
_MOST_MENTIONED = 20


def bitexts(
    paths: Sequence[FilePath], request: Request, say: Callable[[str], None]
) -> Iterator[Bitext]:
    """Each corpus, all in the same languages. Finish with one before asking for the next."""
    left_out: list[Error] = []
    asked, count = request, 0
    with ExitStack() as stack:
        files = gather(paths, request, stack, left_out)
        readers = _readers(files, request, left_out)
        for file in filter(readers.__contains__, files):
            for found in _attempt(readers[file], request, may_differ=not file.is_named):
                if isinstance(found, Bitext):
                    request, count = request.knowing(found.languages), count + 1
                    yield found
                elif isinstance(found, OtherLanguages) and _would_fit(readers[file], asked):
                    raise found  # only the user can say which of a folder's languages to take
                else:
                    left_out.append(found)
    if not count:
        problem = "there is no corpus here; give TMX, XLIFF, PO, a table, or two files of text"
        nothing = InputError.at(", ".join(Source.at(path).name for path in paths), None, problem)
        raise left_out[0] if left_out else nothing
    for refusal in left_out[:_MOST_MENTIONED]:
        say(f"Left out {refusal}")
    if len(left_out) > _MOST_MENTIONED:
        say(f"Left out {len(left_out) - _MOST_MENTIONED:,} more files.")


def _attempt(read: _Reader, request: Request, may_differ: bool) -> Iterator[Bitext | Error]:
    try:
        yield from read(request)
    except OtherLanguages as refusal:
        if not may_differ:
            raise
        yield refusal


def _would_fit(read: _Reader, asked: Request) -> bool:
    """Whether a file is as good an answer to the user's request as those read before it."""
    return not any(isinstance(found, OtherLanguages) for found in _attempt(read, asked, True))


def _readers(files: list[File], request: Request, left_out: list[Error]) -> dict[File, _Reader]:
    """Two files of text have one reader, under the first of them."""
    readers: dict[File, _Reader] = {f: partial(_both_sides, f) for f in files if f.kind != TEXT}
    for is_named in (True, False):
        loose = {f.source: f for f in files if f.kind == TEXT and f.is_named == is_named}
        is_one_pair = is_named and len(loose) == 2
        for group in [] if is_one_pair else pairing.groups(list(loose), request):
            first, *_ = (loose.pop(source) for source in group.values())
            readers[first] = partial(_two_files, partial(pairing.from_group, group, is_named))
        sources = list(loose)
        if not is_named:
            left_out += map(_alone, sources)
        elif len(sources) % 2:
            # A fault in its bytes may be why the file looks like nothing, so name that first.
            next(lines_of(sources[-1].chunks(), sources[-1].name, request.encoding), None)
            raise _alone(sources[-1])
        else:
            for one, other in zip(sources[::2], sources[1::2], strict=True):
                readers[loose[one]] = partial(_two_files, partial(pairing.in_order, one, other))
    return readers


def _alone(source: Source) -> InputError:
    if not source.head().strip(b" \t\r\n\xef\xbb\xbf"):
        return InputError.at(source.name, None, "the file is empty; give one with sentence pairs")
    return InputError.at(
        source.name,
        None,
        "it is not a table, TMX, XLIFF or PO, and no file goes with it; give the source text and"
        " its translation as two files, named like train.de and train.en",
    )


def _two_files(choose: Callable[[Request], pairing.Aligned], request: Request) -> Iterator[Bitext]:
    yield line_pairs.read_aligned(*choose(request), request)


def _both_sides(file: File, request: Request) -> Iterator[Bitext | Error]:
    if file.kind.name == "xlsx":
        yield from xlsx.read(file.source, file.workbook_parts, request)
        return
    if file.kind.name == "table":
        bitext = delimited.read(file.source, request, file.kind.separator)
    else:
        bitext = _READERS[file.kind.name](file.source, request)
    is_silent = not (any(bitext.languages) or request.columns or request.told)
    yield _by_name(bitext, file.source.plain_name, request) if is_silent else bitext


def _by_name(bitext: Bitext, name: str, request: Request) -> Bitext:
    """A name like `news.de-en.tsv` may set the languages, but is too weak to turn the columns."""
    named = languages.pair_in_name(name)
    if is_reversed(bitext.name, named, request):
        raise InputError.at(
            bitext.name,
            None,
            f"by its name it has {named[0]} first, but the source is {named[1]}; give --columns"
            f" 2,1 if so, or --source-lang {named[1]} if not",
        )
    return replace(bitext, languages=named)
