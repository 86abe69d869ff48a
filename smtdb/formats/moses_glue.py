"""Moses's glue grammar, and its place in smtdb's chart decoder, where glue is built in.

    start    <s> [X]              →  <s> [S]
    join     [X][S] [X][L] [X]    →  [X][S] [X][L] [S]       one for each label L
    end      [X][S] </s> [X]      →  [X][S] </s> [S]
    whole    <s> [X][L] </s> [X]  →  <s> [X][L] </s> [S]     labelled grammars only

Moses makes a sentence of k pieces from a start, k joins and an end. smtdb counts k in `glue` and 1
in `sentence_count`. So `glue` weighs what a join scores, and `sentence_count` what a start and an
end score together.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from smtdb.errors import InputError
from smtdb.formats.moses_rules import MosesRule
from smtdb.formats.moses_table import format_numbers, weighted
from smtdb.formats.sources import FilePath

EULER = 2.718  # Moses's glue grammar counts with this: its logarithm is nearly 1
COUNTED = math.log(EULER)

_TOLERANCE = 1e-9
_ANY = r"\[X\]\[[^ ]+\]"


class Glue:
    """Takes the glue rules out of rule tables, and notes what each scores."""

    def __init__(self) -> None:
        self._scores: defaultdict[str, list[float]] = defaultdict(list)
        self._path: FilePath = ""

    def __bool__(self) -> bool:
        return bool(self._scores)

    def other_rules(
        self, rules: Iterable[MosesRule], path: FilePath, weights: Sequence[float]
    ) -> Iterator[MosesRule]:
        held = []  # until the start rule has told which label is the sentence's
        for rule in rules:
            if rule.has_markers or _kind(rule) == "join":
                held.append(rule)
            else:
                yield rule
        top_labels = {rule.labels[1] for rule in held if _kind(rule) == "start"}
        for rule in held:
            if (kind := _kind(rule)) and rule.labels[1] in top_labels:
                self._scores[kind].append(weighted(rule.entry.scores, weights))
                self._path = path
            elif rule.has_markers:
                problem = "smtdb cannot honour a rule with <s> or </s> outside Moses's usual glue"
                raise InputError.at(path, rule.line, f"{problem} grammar; remove it")
            else:
                yield rule

    def weights(self, per_rule: float, per_word: float) -> dict[str, float]:
        """The weights of the built-in glue. Moses's penalties count these rules, <s> and </s>."""
        if not self:
            return {"glue": 0.0, "sentence_count": 0.0}
        if missing := [kind for kind in ("start", "join", "end") if not self._scores[kind]]:
            raise self._refusal(f"has no {missing[0]} rule")
        if max(self._scores["join"]) - min(self._scores["join"]) > _TOLERANCE:
            raise self._refusal("scores its labels differently")
        start, join, end = (max(self._scores[kind]) + per_rule for kind in ("start", "join", "end"))
        if any(
            whole + per_rule > start + join + end + _TOLERANCE for whole in self._scores["whole"]
        ):
            raise self._refusal("favours `<s> [X][L] </s>` over a start, a join and an end")
        return {"glue": join, "sentence_count": start + end + 2 * per_word}

    def _refusal(self, fault: str) -> InputError:
        return InputError.at(
            self._path,
            None,
            f"smtdb cannot honour a glue grammar that {fault}; use Moses's usual three rules",
        )


def _kind(rule: MosesRule) -> str | None:
    if rule.source != rule.target or len(rule.source) > 3:
        return None
    text, own = " ".join(rule.source), f"[X][{rule.labels[1]}]"
    if text == "<s>":
        return "start"
    if text == f"{own} </s>":
        return "end"
    if re.fullmatch(f"<s> {_ANY} </s>", text):
        return "whole"
    joins = re.fullmatch(f"{_ANY} {_ANY}", text) and rule.source[0] == own
    return "join" if joins and rule.entry.links == "0-0 1-1" else None


def glue_lines(labels: Sequence[str], top: str, counts_sentences: bool) -> Iterator[str]:
    """The grammar for an export. A second score, if wanted, counts the start rule."""
    rules: list[tuple[str, list[float], str]] = [
        ("<s>", [1, EULER], "0-0"),
        (f"[X][{top}] </s>", [1, 1], "0-0 1-1"),
        *((f"[X][{top}] [X][{label}]", [EULER, 1], "0-0 1-1") for label in labels),
    ]
    for side, scores, links in rules:
        numbers = format_numbers(scores[: 1 + counts_sentences])
        yield f"{side} [X] ||| {side} [{top}] ||| {numbers} ||| {links} ||| 0\n"
