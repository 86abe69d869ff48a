"""Finding a table's header, and which of its columns are source and target."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats import languages
from smtdb.formats.bitext import Request, choose_languages, is_reversed
from smtdb.formats.languages import Languages

_ROLES = {
    **dict.fromkeys(["source", "src", "original", "input", "msgid", "quelle"], "source"),
    **dict.fromkeys(["quelltext", "ausgangstext", "origen", "sourcetext", "原文"], "source"),
    **dict.fromkeys(["target", "tgt", "trg", "translation", "translated", "output"], "target"),
    **dict.fromkeys(["msgstr", "ziel", "zieltext", "übersetzung", "traduction"], "target"),
    **dict.fromkeys(["cible", "traducción", "destino", "targettext", "訳文", "译文"], "target"),
}
_FILLERS = frozenset(["text", "texts", "sentence", "sentences", "segment", "string", "phrase"])
_LABELS = re.compile(
    r"(\w+[ _-])?(id|key|index|nr|no\.|comments?|notes?|context|score|lang(uage)?|column ?\w?)|#",
    re.IGNORECASE,
)
_NOT_TEXT = re.compile(
    r"""[\d\W]*+ | \d[\d:T.Z +-]++ | https?://\S++
      | CC[- ]?(BY|0)\b.*                                 # the credits of Tatoeba's pairs
      | (?=[A-Za-z.:/-]*+[0-9_])[A-Za-z0-9_.:/-]++  # a key, such as s12 or menu_open
    """,
    re.DOTALL | re.VERBOSE,
)


class Heading(NamedTuple):
    language: str | None = None
    role: str | None = None


def heading(cell: str, request: Request) -> Heading:
    """What `de`, `German`, `source`, `text_de`, `Source (en-US)` or `English (US)` says."""
    if not cell or len(cell) > 40:
        return Heading()
    if languages.normalized(cell) in request.languages:
        return Heading(languages.normalized(cell))
    if code := languages.known_code(cell):
        return Heading(code)
    words = re.findall(r"[^\W_]+(?:[-_][A-Z]{2}\b)?", cell)
    role = next((_ROLES[word.lower()] for word in words if word.lower() in _ROLES), None)
    rest = [word for word in words if word.lower() not in _ROLES and word.lower() not in _FILLERS]
    if not rest or cell[-1] in ".!?" or _LABELS.fullmatch(cell):
        return Heading(role=None if rest or cell[-1] in ".!?" else role)
    code = languages.known_code(rest[0]) if len(rest) == 1 else None
    code = code or languages.named_language(" ".join(rest))
    if not code and re.fullmatch(r"\w+ ?[(\[].*[)\]]", cell):
        code = languages.named_language(rest[0])
        if code and len(rest) == 2 and len(rest[1]) in (2, 5) and rest[1][-2:].isupper():
            code = f"{code}-{rest[1][-2:]}"
    return Heading(code, role) if code else Heading()


def is_header(cells: Sequence[str], below: Sequence[Sequence[str]], request: Request) -> bool:
    names = [column for column in request.columns or () if not column.isdecimal()]
    if names:
        return all(_named(cells, name, request) for name in names)
    filled = [cell for cell in cells if cell]
    if len(filled) < 2 or any(len(cell) > 60 for cell in filled):
        return False
    if _labels_numbers(cells, below):
        return True
    if sum(cell[-1] not in ".!?。" and cell.count(" ") < 4 for cell in filled) < 2:
        return False
    found = [heading(cell, request) for cell in cells]
    meanings = {each for each in found if any(each)}
    if len(meanings) >= 2:
        return not _are_repeated(cells, found, below)
    spelt_out = sum(len(cell) > 3 and any(each) for cell, each in zip(cells, found, strict=True))
    if spelt_out == 1 and _stands_over_sentences(filled, below):  # like `English, Toba Batak`
        return True
    labelled = sum(_is_label(cell) for cell in filled) + len(meanings)
    return labelled == len(filled) and len(set(map(str.lower, filled))) == len(filled)


def _are_repeated(
    cells: Sequence[str], found: Sequence[Heading], below: Sequence[Sequence[str]]
) -> bool:
    """In `12, deu, Hallo, eng, Hello` the codes are data: they come again in the next row."""
    if not below or len(below[0]) != len(cells):
        return False
    return all(cell == below[0][column] for column, cell in enumerate(cells) if any(found[column]))


def _stands_over_sentences(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    sentences = sum(any(cell.count(" ") > 1 for cell in row) for row in below)
    return all(cell.count(" ") < 2 for cell in cells) and sentences > max(1, len(below) / 2)


def _is_label(cell: str) -> bool:
    stem = re.sub(r"[ _-]?[12abAB]$", "", cell).lower()
    return stem in _FILLERS or (_LABELS.fullmatch(cell) is not None and " " not in cell)


def _labels_numbers(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether words stand over a column of numbers, as `id` does."""
    return len(cells) > 2 and any(
        not any(map(str.isdigit, cell))
        and (cell or column == 0)
        and len(below) > 1
        and all(column < len(row) and row[column].isdigit() for row in below)
        for column, cell in enumerate(cells)
    )


def _named(header: Sequence[str], name: str, request: Request) -> list[int]:
    exact = [column for column, cell in enumerate(header) if cell == name]
    alike = [column for column, cell in enumerate(header) if cell.casefold() == name.casefold()]
    if exact or alike or not (code := languages.known_code(name)):
        return exact or alike
    found = [heading(cell, request).language for cell in header]
    return [
        column for column, other in enumerate(found) if other and languages.matches(code, other)
    ]


class Choice(NamedTuple):
    source: int
    target: int
    languages: Languages


def choose(
    name: str, header: Sequence[str], rows: Sequence[Sequence[str]], request: Request
) -> Choice:
    """`header` is empty if the table has none; `rows` are the first rows under it."""
    width = len(header) or usual_width(rows)
    found = [heading(cell, request) for cell in header] or [Heading()] * width
    texts = [column for column in range(width) if _holds_text(rows, column)]
    if not rows or (width == 2 and not _is_numbered_list(header, rows)):
        texts = list(range(width))
    by_language = {found[c].language: c for c in reversed(texts) if found[c].language}
    codes = [code for column in texts if (code := found[column].language)]
    roles = [[c for c in texts if found[c].role == role] for role in ("source", "target")]
    if request.columns:
        source, target = (_column(name, header, rows, each, request) for each in request.columns)
        if source == target:
            raise _undecided(name, header, rows, "--columns names one column twice")
        found += [Heading()] * (max(source, target) + 1 - width)
        return Choice(source, target, (found[source].language, found[target].language))
    if len(codes) == len(by_language) > 2 and all(request.languages):
        source, target = (by_language[code] for code in choose_languages(name, codes, request))
    elif all(len(columns) == 1 for columns in roles):
        source, target = roles[0][0], roles[1][0]
    elif len(codes) == len(by_language) == 2:
        source, target = (by_language[code] for code in codes)
    elif len(texts) == 2:
        source, target = texts
    else:
        cure = " or the languages with --source-lang and --target-lang" if len(codes) > 2 else ""
        raise _undecided(name, header, rows, "it is not clear which two columns to read", cure)
    pair = found[source].language, found[target].language
    if is_reversed(name, pair, request):
        return Choice(target, source, pair[::-1])
    return Choice(source, target, pair)


def _is_numbered_list(header: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Two columns that are an id and one language."""
    is_numbered = all(row[0].isdigit() for row in rows) and _holds_text(rows, 1)
    return is_numbered and (len(rows) > 2 or (bool(header) and _is_label(header[0])))


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    counts = Counter(len(row) for row in rows if len(row) > 1)
    return max(counts, key=lambda width: (counts[width], -width), default=1)


def _holds_text(rows: Sequence[Sequence[str]], column: int) -> bool:
    """False for a column of numbers, dates, addresses, credits, or one short label."""
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    is_label = len(cells) > 2 and len(set(cells)) == 1 and " " not in cells[0]
    return not is_label and sum(not _NOT_TEXT.fullmatch(cell) for cell in cells) > len(cells) / 10


def _column(
    name: str, header: Sequence[str], rows: Sequence[Sequence[str]], wanted: str, request: Request
) -> int:
    width = max(map(len, [header, *rows]))
    is_number = wanted.isdecimal() and len(wanted) < 9
    found = [int(wanted) - 1] if is_number else _named(header, wanted, request)
    if len(found) != 1 or not 0 <= found[0] < width:
        many = "more than one" if len(found) > 1 else "no"
        raise _undecided(name, header, rows, f"it has {many} column {wanted}")
    return found[0]


def _undecided(
    name: str, header: Sequence[str], rows: Sequence[Sequence[str]], problem: str, cure: str = ""
) -> InputError:
    cells = header or max(rows[:20], key=len, default=())
    listed = ", ".join(f"{number} {cell[:24]!r}" for number, cell in enumerate(cells[:40], 1))
    return InputError.at(
        name, None, f"{problem}; it has {listed}; choose two with --columns A,B{cure}"
    )
