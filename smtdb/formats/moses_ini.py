"""The syntax of moses.ini: sections of lines, features with their arguments, and weights.

A file from before Moses 2.0 has a section for each kind of feature, and another for its weights.
It is read as the features that Moses itself would make of it.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, TextIO

from smtdb.errors import InputError
from smtdb.formats.sources import FilePath
from smtdb.text.tokens import split_tokens

OWN_LINE = "#smtdb"  # starts a feature that only smtdb has; Moses sees a comment

_SHORT_NAMES = {
    "b": "beam-threshold",
    "cbp": "cube-pruning-pop-limit",
    "d": "weight-d",
    "dl": "distortion-limit",
    "lm": "weight-l",
    "s": "stack",
    "th": "threads",
    "tm": "weight-t",
    "ttl": "ttable-limit",
    "v": "verbose",
    "w": "weight-w",
}
_OLD_TABLES = {
    "0": "PhraseDictionaryMemory",
    "1": "PhraseDictionaryBinary",
    "2": "PhraseDictionaryOnDisk",
    "6": "PhraseDictionaryMemory",
    "12": "PhraseDictionaryCompact",
}
_OLD_LANGUAGE_MODELS = {"0": "SRILM", "1": "IRSTLM", "8": "KENLM", "9": "KENLM"}
_MOST = 10**9  # of a count or a weight


class Line(NamedTuple):
    number: int
    words: list[str]


@dataclass
class Feature:
    kind: str
    arguments: dict[str, str] = field(default_factory=dict)
    weights: list[float] = field(default_factory=list)
    name: str = ""
    line: int | None = None


@dataclass
class Ini:
    """Reading a section takes it out of `sections`, so those left are the ones not understood."""

    path: FilePath
    sections: dict[str, list[Line]]

    def error(self, line: int | None, problem: str) -> InputError:
        return InputError.at(self.path, line, problem)

    def take(self, section: str) -> list[Line]:
        return self.sections.pop(section, [])

    def integers(self, section: str) -> list[int]:
        return [self.integer(word, at) for at, words in self.take(section) for word in words]

    def integer(self, text: str, line: int | None) -> int:
        number = self.number(text, line)
        if not number.is_integer():
            raise self.error(line, f"{text[:40]!r} should be a whole number; correct it")
        return int(number)

    def number(self, text: str, line: int | None) -> float:
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not abs(number) <= _MOST:
            raise self.error(line, f"{text[:40]!r} should be a number such as 0.25; correct it")
        return number


def read_ini(lines: Iterable[str], path: FilePath) -> Ini:
    sections: dict[str, list[Line]] = {}
    name = None
    for number, line in enumerate(lines, 1):
        text = line.partition("#")[0].strip()
        if line.startswith(f"{OWN_LINE} "):
            sections.setdefault(OWN_LINE, []).append(Line(number, split_tokens(line)[1:]))
        elif text.startswith("[") and text.endswith("]"):
            name = text[1:-1].strip()
        elif text.startswith("[") or (text and name is None):
            problem = "expected a heading such as [feature] on a line of its own; correct it"
            raise InputError.at(path, number, problem)
        elif text and name is not None:
            section = sections.setdefault(_SHORT_NAMES.get(name, name), [])
            section.append(Line(number, split_tokens(text)))
    return Ini(path, sections)


def take_features(ini: Ini, chart: bool) -> list[Feature]:
    """Every feature, with its name and the weights that the file gives it."""
    features = [_feature(ini, line) for line in ini.take("feature")]
    if "ttable-file" in ini.sections:
        features += _old_features(ini, chart)
    named: dict[str, Feature] = {}
    unnamed: Counter[str] = Counter()
    for feature in features:
        feature.name = feature.arguments.pop("name", "")
        if not feature.name:
            feature.name = f"{feature.kind}{unnamed[feature.kind]}"
            unnamed[feature.kind] += 1
        if named.setdefault(feature.name, feature) is not feature:
            raise ini.error(feature.line, f"two features are named {feature.name}; rename one")
    for number, words in ini.take("weight"):
        name, _, values = " ".join(words).partition("=")
        if name.strip() not in named:
            ini.sections.setdefault("weight", []).append(Line(number, words))
            continue
        named[name.strip()].weights = [ini.number(word, number) for word in split_tokens(values)]
    return features


def take_own_features(ini: Ini) -> list[Feature]:
    return [_feature(ini, line) for line in ini.take(OWN_LINE) if line.words]


def _feature(ini: Ini, line: Line) -> Feature:
    kind, *words = line.words
    arguments = {}
    for word in words:
        key, equals, arguments[key] = word.partition("=")
        if not equals:
            problem = f"{word[:40]!r} should be KEY=VALUE; Moses allows no space in a value"
            raise ini.error(line.number, problem)
    return Feature(kind, arguments, line=line.number)


class _OldWeights:
    """A section of weights that the features share out in turn."""

    def __init__(self, ini: Ini, *sections: str) -> None:
        self._ini, self._section = ini, sections[0]
        self._lines = [line for section in sections for line in ini.take(section)]
        self._left = iter([ini.number(word, at) for at, words in self._lines for word in words])

    def take(self, count: int, scale: float = 1.0) -> list[float]:
        weights = [weight * scale for weight in islice(self._left, max(count, 0))]
        if len(weights) != count:
            raise self._mismatch("few")
        return weights

    def finish(self) -> None:
        if next(self._left, None) is not None:
            raise self._mismatch("many")

    def _mismatch(self, amount: str) -> InputError:
        line = self._lines[-1].number if self._lines else None
        problem = f"[{self._section}] has too {amount} weights; give one for each score"
        return self._ini.error(line, problem)


def _old_features(ini: Ini, chart: bool) -> Iterator[Feature]:
    # The old chart decoder worked in base 10, and Moses converts these two weights for it.
    scale = 1 / math.log(10) if chart else 1.0
    yield from _old_tables(ini)
    yield from _old_language_models(ini, scale)
    yield from _old_reordering(ini, chart)
    for kind, section, factor in [
        ("WordPenalty", "weight-w", scale),
        ("UnknownWordPenalty", "weight-u", 1.0),
        ("PhrasePenalty", "weight-p", 1.0),
    ]:
        if section in ini.sections:
            weights = _OldWeights(ini, section)
            yield Feature(kind, weights=weights.take(1, factor))
            weights.finish()


def _old_tables(ini: Ini) -> Iterator[Feature]:
    weights, limits = _OldWeights(ini, "weight-t"), ini.integers("ttable-limit")
    for index, (number, words) in enumerate(ini.take("ttable-file")):
        words = ["0", *words] if len(words) == 4 else words  # the oldest form names no kind
        kind, source, target, count, path = _fields(
            ini, Line(number, words), "KIND INPUT-FACTOR OUTPUT-FACTOR SCORES PATH"
        )
        arguments = {"input-factor": source, "output-factor": target, "num-features": count}
        arguments["path"] = path
        if limits:
            arguments["table-limit"] = str(limits[min(index, len(limits) - 1)])
        kind = _OLD_TABLES.get(kind, f"phrase table type {kind}")
        yield Feature(kind, arguments, weights.take(ini.integer(count, number)), line=number)
    weights.finish()


def _old_language_models(ini: Ini, scale: float) -> Iterator[Feature]:
    weights = _OldWeights(ini, "weight-l")
    counts_unknowns, bounds = ini.integers("lmodel-oov-feature"), ini.integers("lmodel-dub")
    for index, line in enumerate(ini.take("lmodel-file")):
        kind, factor, order, path = _fields(ini, line, "KIND FACTOR ORDER PATH")
        arguments = {"factor": factor, "order": order, "path": path}
        if any(counts_unknowns[index : index + 1]):
            arguments["oov-feature"] = "1"
        if index < len(bounds):
            arguments["dub"] = str(bounds[index])
        kind = _OLD_LANGUAGE_MODELS.get(kind, f"language model type {kind}")
        own = weights.take(1 + ("oov-feature" in arguments), scale)
        yield Feature(kind, arguments, own, line=line.number)
    weights.finish()


def _old_reordering(ini: Ini, chart: bool) -> Iterator[Feature]:
    has_distortion = "weight-d" in ini.sections
    weights = _OldWeights(ini, "weight-d", "weight-lr")
    if has_distortion:
        distortion = Feature("Distortion", weights=weights.take(1))
        yield from [] if chart else [distortion]
    for line in ini.take("distortion-file"):
        factors, kind, count, path = _fields(ini, line, "FACTORS TYPE SCORES PATH")
        source, _, target = factors.partition("-")
        arguments = {"type": kind, "input-factor": source, "output-factor": target or "0"}
        own = weights.take(ini.integer(count, line.number))
        yield Feature("LexicalReordering", arguments | {"path": path}, own, line=line.number)
    weights.finish()


def _fields(ini: Ini, line: Line, form: str) -> list[str]:
    if extra := line.words[len(form.split()) :]:
        problem = f"smtdb cannot honour `{' '.join(extra)[:60]}` after {form}; remove it"
        raise ini.error(line.number, problem)
    if len(line.words) < len(form.split()):
        raise ini.error(line.number, f"expected {form}; correct the line")
    return line.words


def write_ini(
    file: TextIO, sections: Mapping[str, Sequence[object]], features: Sequence[Feature]
) -> None:
    declared = [
        " ".join([f.kind, f"name={f.name}", *(f"{key}={v}" for key, v in f.arguments.items())])
        for f in features
    ]
    weights = [" ".join([f"{f.name}=", *map(repr, f.weights)]) for f in features]
    for name, lines in {**sections, "feature": declared, "weight": weights}.items():
        file.write(f"[{name}]\n" + "".join(f"{line}\n" for line in lines) + "\n")
