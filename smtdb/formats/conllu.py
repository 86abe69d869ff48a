"""Dependency trees in CoNLL-U: a word on each line, and a blank line after each sentence."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from os import PathLike

from smtdb.errors import InputError
from smtdb.grammar import dependencies
from smtdb.grammar.dependencies import Word
from smtdb.grammar.trees import Tree

_COLUMNS = 10
_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
_NUMBER = re.compile(r"[0-9]{1,9}")


@dataclass
class Sentence:
    line: int
    words: list[Word] = field(default_factory=list)
    word_lines: list[int] = field(default_factory=list)
    # Multiword tokens, such as `zum` for `zu dem`: first word, end, and the tokens as written.
    contractions: list[tuple[int, int, list[str]]] = field(default_factory=list)

    def tree(self, *, as_written: bool = False) -> Tree:
        words = self.words
        for first, end, tokens in reversed(self.contractions if as_written else []):
            words = dependencies.contracted(words, first, end, tokens)
        return dependencies.constituents(words)


def read(path: str | PathLike[str], lines: Iterable[str]) -> Iterator[Sentence]:
    sentence = None
    for number, line in enumerate(chain(lines, [""]), 1):
        if not line.strip(" \t"):
            if sentence:
                yield _checked(path, sentence)
            sentence = None
        elif not line.startswith("#"):
            sentence = sentence or Sentence(number)
            if problem := _add_row(sentence, line.split("\t"), number):
                raise InputError.at(path, number, problem)


def _add_row(sentence: Sentence, cells: list[str], line: int) -> str | None:
    """Gives what is wrong with the row, if anything is."""
    if len(cells) != _COLUMNS:
        return f"CoNLL-U has {_COLUMNS} columns and this row has {len(cells)}; part them with tabs"
    row_id, form, _, universal_tag, own_tag, _, head = cells[:7]
    parts, expected = _ID.fullmatch(row_id), len(sentence.words) + 1
    if parts and parts[2] == ".":
        return None  # an empty node is not in the text
    if not parts or int(parts[1]) != expected:
        return f"the ID {row_id[:20]!r} should be {expected}; a blank line must end each sentence"
    tokens = [token for token in form.split(" ") if token]
    if not tokens:
        return "the FORM column is empty; give the word"
    if parts[2] == "-":
        taken = sentence.contractions[-1][1] if sentence.contractions else 0
        if int(parts[3]) < expected or taken >= expected:
            return f"the range {row_id} runs backwards or overlaps the one before; correct it"
        sentence.contractions.append((expected - 1, int(parts[3]), tokens))
    elif _NUMBER.fullmatch(head):
        tag = next((tag for tag in (universal_tag, own_tag) if tag not in ("", "_")), "WORD")
        sentence.words.append(Word(tokens, tag.replace(" ", "_"), int(head) - 1))
        sentence.word_lines.append(line)
    else:
        return f"the HEAD {head[:20]!r} is not a number; run a dependency parser on the text"
    return None


def _checked(path: str | PathLike[str], sentence: Sentence) -> Sentence:
    size = len(sentence.words)
    for word, line in zip(sentence.words, sentence.word_lines, strict=True):
        if word.head >= size:
            problem = f"the HEAD {word.head + 1} is past the sentence's {size} words; correct it"
            raise InputError.at(path, line, problem)
    if sentence.contractions and sentence.contractions[-1][1] > size:
        problem = f"a range of IDs ends past this sentence's {size} words; correct it"
        raise InputError.at(path, sentence.line, problem)
    if dependencies.depths_of([word.head for word in sentence.words]) is None:
        problem = "this sentence's heads form a cycle; each word must lead up to HEAD 0"
        raise InputError.at(path, sentence.line, problem)
    return sentence
