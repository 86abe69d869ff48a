"""From the decoder's tokens to a sentence for people: capitals, spaces and protected pieces."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from smtdb.text import protected, spacing
from smtdb.text.scripts import is_unspaced, is_word
from smtdb.text.sentences import first_words
from smtdb.text.tokens import Segment
from smtdb.text.truecaser import capitalized, shouted


@dataclass(frozen=True)
class Style:
    """How the corpus writes the target language."""

    language: str | None
    has_capitals: bool
    habits: spacing.Habits


@dataclass
class _Piece:
    token: str
    origin: int | None = None  # the source position that it is a copy of


def write_alone(tokens: Sequence[str], style: Style) -> str:
    """A sentence with no source to follow."""
    segment = Segment(
        list(tokens),
        frozenset(i for i, token in enumerate(tokens) if protected.is_protected(token)),
        [token.replace(protected.SPACE_INSIDE, " ") for token in tokens],
        _gaps_round_tags(tokens),
    )
    pieces = [
        _Piece(token, i if protected.is_tag(token) else None) for i, token in enumerate(tokens)
    ]
    words = [segment.written[i] if i in segment.protected else t for i, t in enumerate(tokens)]
    for position in first_words(tokens) if style.has_capitals else ():
        words[position] = capitalized(words[position], style.language)
    return "".join(map(str.__add__, _gaps(pieces, segment, style), words))


def _gaps_round_tags(tokens: Sequence[str]) -> list[str]:
    return [" " if protected.is_tag(token) and token[1] != "/" else "" for token in tokens] + [""]


def write(
    tokens: Sequence[str], links: Iterable[tuple[int, int]], source: Segment, style: Style
) -> str:
    """The translation of `source`, in which each of its protected pieces stands exactly once."""
    pieces = _traced(tokens, links, source)
    for kind in (protected.is_tag, protected.is_filled_by_position):
        _restore_order(pieces, kind)
    words = _cased([piece.token for piece in pieces], source, style)
    for position, piece in enumerate(pieces):
        if piece.origin is not None and piece.origin in source.protected:
            words[position] = source.written[piece.origin]
    return "".join(map(str.__add__, _gaps(pieces, source, style), words))


def _traced(
    tokens: Sequence[str], links: Iterable[tuple[int, int]], source: Segment
) -> list[_Piece]:
    copied = {j: i for i, j in links if i not in source.protected and source.tokens[i] == tokens[j]}
    owed: defaultdict[str, deque[int]] = defaultdict(deque)
    for position in sorted(source.protected):
        owed[source.tokens[position]].append(position)
    pieces = []
    for position, token in enumerate(tokens):
        if owed.get(token):
            pieces.append(_Piece(token, owed[token].popleft()))
        elif not protected.is_code(token):  # a stray %s from a misaligned phrase breaks programs
            pieces.append(_Piece(token, copied.get(position)))
    missing = sorted(position for positions in owed.values() for position in positions)
    return pieces + [_Piece(source.tokens[position], position) for position in missing]


def _restore_order(pieces: list[_Piece], is_kind: Callable[[str], bool]) -> None:
    """Tags must still nest, and `%s … %d` take their values in order, wherever the words went."""
    slots = [position for position, piece in enumerate(pieces) if is_kind(piece.token)]
    ordered = sorted((pieces[slot] for slot in slots), key=lambda piece: piece.origin or 0)
    for slot, piece in zip(slots, ordered, strict=True):
        pieces[slot] = piece


def _cased(words: list[str], source: Segment, style: Style) -> list[str]:
    """Follow the source: capitals throughout, a capital first, or none."""
    if not style.has_capitals:
        return words
    plain = [word for word in source.written if word.isalpha()]
    if sum(len(word) > 1 for word in plain) > 2 and all(map(str.isupper, plain)):
        return [shouted(word, style.language) for word in words]
    source_starts = first_words(source.written)
    if source_starts and source.written[source_starts[0]].islower():
        first = source.written[source_starts[0]]
        if not protected.is_protected(first):
            return words
    # A mark inside the source did not end its sentence, so its translation ends none either.
    for position in first_words(words)[: 1 if len(source_starts) > 1 else None]:
        words[position] = capitalized(words[position], style.language)
    return words


def _gaps(pieces: list[_Piece], source: Segment, style: Style) -> list[str]:
    """The white space before each piece. Words are spaced as if the tags were not there."""
    words = [piece for piece in pieces if not protected.is_tag(piece.token)]
    usual = spacing.gaps_between([word.token for word in words], style.habits)
    for position in range(1, len(words)):
        kept = _source_gap(words[position - 1], words[position], source)
        usual[position] = usual[position] if kept is None else kept
    waiting = deque([*usual, ""])
    gaps: list[str] = []
    for are_tags, group in groupby(pieces, lambda piece: protected.is_tag(piece.token)):
        run = list(group)
        if are_tags:
            *before_tags, waiting[0] = _gaps_in_run(run, waiting[0], source)
            gaps += before_tags
        else:
            gaps += [waiting.popleft() for _ in run]
    return gaps


def _source_gap(left: _Piece, right: _Piece, source: Segment) -> str | None:
    """The source's own spacing, where the tokens are copies: `f(x)`, `C++`, `%dms`, `a/b`."""
    if right.token in spacing.STOPS:
        return None
    if left.origin is not None and right.origin == left.origin + 1:
        return source.gaps[left.origin + 1]
    if is_unspaced(left.token) or is_unspaced(right.token):
        return None
    for piece, side in ((left, 1), (right, 0)):
        if piece.origin is not None and _is_infix(piece.token):
            return source.gaps[piece.origin + side]
    return None


def _is_infix(token: str) -> bool:
    return token in ("-", "–", "—", "--", "/", "&", "*", "_", "@")


def _gaps_in_run(tags: list[_Piece], between_words: str, source: Segment) -> list[str]:
    """The gaps before each of some adjacent tags, and after the last."""
    origins = [tag.origin or 0 for tag in tags]
    if not between_words:
        return [""] * (len(tags) + 1)
    gaps = [source.gaps[origin] for origin in origins] + [source.gaps[origins[-1] + 1]]
    if any(gaps):
        return [gap and " " for gap in gaps]
    neighbours = source.tokens[max(0, origins[0] - 1) : origins[-1] + 2]
    is_wedged = all(
        is_word(token) and not is_unspaced(token) for token in neighbours[:: len(tags) + 1]
    )
    if not (is_wedged and any(tag.token.endswith("/>") or tag.token == "<br>" for tag in tags)):
        gaps[next((k for k, tag in enumerate(tags) if tag.token[1] != "/"), -1)] = between_words
    return gaps
