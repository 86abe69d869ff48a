r"""A small synchronous grammar as a student writes it, in either of two forms.

    NP -> DET_1 NN_2 JJ_3 | DET_1 JJ_3 NN_2
    NN -> maison | house | 0.8
    PRO/PP -> Ihnen | (TO to) (PRP you)
    [NP] ||| la maison [JJ,1] ||| the [JJ,1] house ||| 0.5

A gap is `NN_2`, `NN₂` or `[NN,2]`, or just `NN` if that heads a rule and stands once on each side.
A backslash before a token makes it a word: `\|`, `\NN_2`. A rule without a probability has 1.
A `#` starts a comment at the beginning of a line, and between spaces in the first form.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats.links import format_links
from smtdb.formats.moses_table import Entry, probabilities
from smtdb.formats.sources import FilePath
from smtdb.grammar import symbols
from smtdb.grammar.symbols import Gap, Symbol
from smtdb.text.tokens import split_tokens

_ARROW = re.compile(r"[ \t]*([^ \t]+?)[ \t]*(?:--?>|→|=>|::=)(.*)", re.DOTALL)
_BRACKETED = re.compile(r"[ \t]*\[([^ \t]+)\][ \t]*\|\|\|(.*)", re.DOTALL)
_BAR = re.compile(r"(?<![\\|])\|+")
_COMMENT = re.compile(r"[ \t]#(?:[ \t].*)?$", re.DOTALL)
_PROBABILITY = re.compile(r"[\[(]?0?\.[0-9]+[\])]?")
_GAP = re.compile(r"\[(?:(.+),)?([0-9]{1,6})\]|(.+)_\{?([0-9]{1,6})\}?|(.*[^₀-₉])([₀-₉]{1,6})")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_FORMS = "`NP -> la NN_1 | the NN_1 | 0.5` or `[NP] ||| la [NN,1] ||| the [NN,1] ||| 0.5`"


class _Written(NamedTuple):
    line: int
    labels: tuple[str, str]
    source: list[str]
    target: list[str]
    scores: list[float]


def looks_like_a_rule(line: str) -> bool:
    return bool(_BRACKETED.match(line) or ("|||" not in line and _ARROW.match(line)))


def read_grammar(lines: Iterable[str], path: FilePath) -> Iterator[Entry]:
    rules, count = [], None
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip().startswith("#"):
            rules.append(_split(line, path, number, count))
            count = len(rules[-1].scores) or count
    heads = {label for rule in rules for label in rule.labels}
    for rule in rules:
        try:
            yield _entry(rule, heads, rule.scores or [1.0] * (count or 1))
        except ValueError as problem:
            raise InputError.at(path, rule.line, str(problem)) from None


def _split(line: str, path: FilePath, number: int, count: int | None) -> _Written:
    if parts := _BRACKETED.match(line):
        fields = parts[2].split("|||")
    else:
        fields = _BAR.split(_COMMENT.sub("", parts[2])) if (parts := _ARROW.match(line)) else []
    if parts is None or len(fields) not in (2, 3) or not split_tokens(fields[0]):
        raise InputError.at(path, number, f"expected a rule like {_FORMS}; correct the line")
    labels = symbols.split_labels(parts[1].removeprefix("[").removesuffix("]"))
    if not all(labels):
        raise InputError.at(path, number, "a label is empty; write NP, or SOURCE/TARGET")
    given = "".join(fields[2:]).strip()
    scores = probabilities(given, path, number, count) if given else []
    return _Written(number, labels, split_tokens(fields[0]), split_tokens(fields[1]), scores)


def _entry(rule: _Written, heads: Collection[str], scores: list[float]) -> Entry:
    _refuse_slips(rule)
    shape, leaves = _structure(rule.target)
    bare = [token for token in rule.source if token in heads and token in leaves]
    if repeated := [t for t in bare if rule.source.count(t) > 1 or leaves.count(t) > 1]:
        raise ValueError(f"which {repeated[0]} is which? Number them, as in {repeated[0]}_1")
    source, target = ([_symbol(token, bare) for token in side] for side in (rule.source, leaves))

    source_gaps, target_gaps = _positions(source), _positions(target)
    if lone := source_gaps.keys() ^ target_gaps.keys():
        raise ValueError(
            f"gap {min(lone)} is on one side only; add it to the other, or put a backslash before"
            " it if it is a word"
        )
    links = [(i, target_gaps[written]) for written, i in source_gaps.items()]
    for number, (i, j) in enumerate(links, 1):
        f, e = source[i], target[j]
        assert isinstance(f, Gap) and isinstance(e, Gap)
        if not (f.label or e.label):
            raise ValueError(f"gap {f.number} has no label; write it like [X,{f.number}]")
        source[i], target[j] = Gap(f.label or e.label, number), Gap(e.label or f.label, number)

    sides = symbols.write(source), symbols.write(target)
    tree = ""
    if shape:
        root = f"({symbols.tree_token(rule.labels[1])} {shape})"
        tree = symbols.fill_tree(root, map(symbols.tree_token, sides[1].split(" ")))
    return Entry(*sides, scores, format_links(links), None, symbols.join_labels(*rule.labels), tree)


def _refuse_slips(rule: _Written) -> None:
    """What would pass for a word, but was more likely meant otherwise."""
    for token in rule.source + rule.target:
        if not token.startswith("\\") and any(map(str.isspace, token)):
            raise ValueError(
                f"{token!r} has an unusual space, as pasted text may; type a plain one, or put a"
                " backslash before the word"
            )
    [*_, last] = "", *rule.target
    if not rule.scores and _PROBABILITY.fullmatch(last) and last not in rule.source:
        raise ValueError(f"put a bar before {last} if it is a probability, or else a backslash")


def _symbol(token: str, bare: list[str]) -> Symbol:
    if token.startswith("\\") and len(token) > 1:
        return token[1:]
    if token in bare:
        return Gap(token, -1 - bare.index(token))  # a number that nobody can have written
    if gap := _GAP.fullmatch(token):
        number = (gap[2] or gap[4] or gap[6]).translate(_SUBSCRIPTS)
        return Gap(gap[1] or gap[3] or gap[5] or "", int(number))
    return token


def _positions(side: list[Symbol]) -> dict[int, int]:
    positions: dict[int, int] = {}
    for position, gap in enumerate(side):
        if isinstance(gap, Gap) and positions.setdefault(gap.number, position) != position:
            raise ValueError(f"gap {gap.number} is twice on one side; give each its own number")
    return positions


def _structure(tokens: list[str]) -> tuple[str, list[str]]:
    """The brackets of `(TO to) (PRP you)`, and its leaves. The first is '' if there are none."""
    if not any(map(_opens, tokens)):
        return "", tokens
    pieces, leaves, depth = [], [], 0
    for token in tokens:
        if _opens(token):
            pieces.append(token)
            depth += 1
            continue
        leaf = token.rstrip(")")
        closers = len(token) - len(leaf)
        pieces.append("leaf" + ")" * closers)
        leaves.append(leaf)
        depth -= closers
        if depth < 0 or not leaf:
            break
    if depth or not all(leaves):
        raise ValueError("the target's brackets do not pair up; write them like (TO to) (PRP you)")
    return " ".join(pieces), leaves


def _opens(token: str) -> bool:
    return re.fullmatch(r"\([^()]+", token) is not None
