"""Rules as Moses writes them, and as `hiero_rules` does.

    Moses    la [X][JJ] maison [X] ||| the [X][JJ] house [NP] ||| 0.5 ||| 0-0 1-1 2-2
    smtdb    X/NP:  la [X,1] maison  →  the [JJ,1] house

In Moses a gap carries both its labels on both sides, the links say which gap is which, and each
side ends with its own label. Moses matches a source label only against a parse of the input, so
an export moves it into the target label, as `[X][NP=>PP]`, where the chart enforces it.
"""

import re
from collections.abc import Iterable, Iterator

from smtdb.errors import InputError
from smtdb.formats.links import format_links
from smtdb.formats.moses_table import Entry, parse_links, read_entries
from smtdb.formats.moses_tokens import escape, unescape
from smtdb.formats.sources import FilePath
from smtdb.grammar import symbols
from smtdb.grammar.symbols import PLAIN, Gap, Symbol

_FOLD = "=>"
_GAP = re.compile(r"\[(.+?)\]\[(.+)\]")
_TREE = re.compile(r"\{\{Tree (.*?) ?\}\}(?= |$)")
_MARKERS = ("<s>", "</s>")


class MosesRule:
    """One line. Its sides are lists of the tokens as written, without their labels."""

    def __init__(self, line: int, entry: Entry, properties: str) -> None:
        self.line, self.entry, self._properties = line, entry, properties
        *self.source, source_label = entry.source.split(" ")
        *self.target, target_label = entry.target.split(" ")
        if not (is_label(source_label) and is_label(target_label) and self.source):
            raise ValueError("expected words or gaps, then a label such as [X], on each side")
        self.labels = source_label[1:-1], target_label[1:-1]

    @property
    def has_markers(self) -> bool:
        """Whether it speaks of the sentence's ends, as only glue rules do."""
        return "s>" in self.entry.source + self.entry.target and any(
            token in _MARKERS for token in self.source + self.target
        )

    @property
    def needs_parsed_input(self) -> bool:
        return self.labels[0] != PLAIN or any(f != PLAIN for f, _ in _gaps(self.source).values())

    def converted(self) -> Entry:
        source: list[Symbol] = [unescape(token) for token in self.source]
        target: list[Symbol] = [unescape(token) for token in self.target]
        source_gaps, target_gaps = _gaps(self.source), _gaps(self.target)
        links = parse_links(self.entry.links)
        if any(i >= len(source) or j >= len(target) for i, j in links):
            raise ValueError("a link points past the end of its rule; count from 0")
        pairs = [(i, j) for i, j in links if i in source_gaps or j in target_gaps]
        if [i for i, _ in pairs] != [*source_gaps] or sorted(j for _, j in pairs) != [*target_gaps]:
            raise ValueError("the links must join each source gap to one target gap")
        for number, (i, j) in enumerate(pairs, 1):
            source_label, target_label = _unfolded(source_gaps[i][0], target_gaps[j][1])
            source[i], target[j] = Gap(source_label, number), Gap(target_label, number)
        sides = symbols.write(source), symbols.write(target)
        lhs = symbols.join_labels(*_unfolded(*self.labels))
        tree = _read_tree(self._properties, sides[1]) if "{{Tree" in self._properties else ""
        return Entry(*sides, self.entry.scores, self.entry.links, self.entry.frequency, lhs, tree)


def read_rules(
    lines: Iterable[str], path: FilePath, score_count: int | None = None
) -> Iterator[MosesRule]:
    for number, entry, properties in read_entries(lines, path, score_count):
        try:
            yield MosesRule(number, entry, properties)
        except ValueError as problem:
            raise InputError.at(path, number, f"{problem}; correct the line") from None


def is_label(token: str) -> bool:
    return len(token) > 2 and token[0] == "[" and token[-1] == "]"


def _gaps(tokens: list[str]) -> dict[int, tuple[str, str]]:
    """The source and target labels at each position that has a gap."""
    matches = [(k, _GAP.fullmatch(token)) for k, token in enumerate(tokens) if token[0] == "["]
    return {position: (match[1], match[2]) for position, match in matches if match}


def _unfolded(source_label: str, target_label: str) -> tuple[str, str]:
    first, _, second = target_label.partition(_FOLD)
    if source_label == PLAIN and first and second:
        source_label, target_label = first, second
    return unescape(source_label), unescape(target_label)


def folded(source_label: str, target_label: str) -> str:
    """The target label that stands for both in an export."""
    plain = source_label == PLAIN and _FOLD not in target_label
    return escape(target_label if plain else f"{source_label}{_FOLD}{target_label}")


def written(lhs: str, source: str, target: str, links: str) -> tuple[str, str, str]:
    """The source, target and links fields of a row of `hiero_rules`."""
    sides = symbols.parse(source), symbols.parse(target)
    source_gaps, target_gaps = (
        {gap.number: (k, gap.label) for k, gap in enumerate(side) if isinstance(gap, Gap)}
        for side in sides
    )
    if source_gaps.keys() != target_gaps.keys():
        raise ValueError("its two sides have different gaps")
    words = [[escape(s) if isinstance(s, str) else "" for s in side] for side in sides]
    linked = set(parse_links(links))
    for number, (i, source_label) in source_gaps.items():
        j, target_label = target_gaps[number]
        words[0][i] = words[1][j] = f"[{PLAIN}][{folded(source_label, target_label)}]"
        linked = {(f, e) for f, e in linked if f != i and e != j} | {(i, j)}
    return (
        " ".join([*words[0], f"[{PLAIN}]"]),
        " ".join([*words[1], f"[{folded(*symbols.split_labels(lhs))}]"]),
        format_links(sorted(linked)),
    )


def tree_property(tree: str, target: str) -> str:
    """`(NP (DT the) [NN,1])` is `{{Tree [NP [DT the] [NN]]}}`."""
    leaves = (
        f"({symbols.tree_token(symbol.label)})"
        if isinstance(symbol, Gap)
        else symbols.tree_token(symbol)
        for symbol in symbols.parse(target)
    )
    filled = symbols.fill_tree(tree, leaves)
    text = " ".join(escape(piece).replace("}", "&#125;") for piece in filled.split(" "))
    text = text.replace("[", "&#91;").replace("]", "&#93;").replace("(", "[").replace(")", "]")
    return f"{{{{Tree {text}}}}}"


def _read_tree(properties: str, target: str) -> str:
    """The rule's inner structure, with the target's own symbols as its leaves."""
    found = _TREE.search(properties)
    pieces, leaves, depth = [], 0, 0
    for piece in (found[1] if found else "").split():
        closers = len(piece) - len(piece.rstrip("]"))
        if piece.startswith("[") and not closers:
            pieces.append("(" + symbols.tree_token(unescape(piece[1:])))
            depth += 1
        else:
            closers -= piece.startswith("[")  # a gap closes itself
            pieces.append("leaf" + ")" * closers)
            leaves, depth = leaves + 1, depth - closers
    tokens = target.split(" ")
    if depth or leaves != len(tokens) or not pieces[0].startswith("("):
        raise ValueError("the leaves of its Tree property must be its target side")
    return symbols.fill_tree(" ".join(pieces), map(symbols.tree_token, tokens))
