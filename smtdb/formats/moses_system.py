"""What a moses.ini means in smtdb's terms, and which parts of it have no meaning here."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from smtdb.formats.moses_ini import Feature, Ini, take_features, take_own_features
from smtdb.formats.moses_paths import find_file
from smtdb.formats.moses_reordering import ReorderingKind
from smtdb.formats.moses_sections import HARMLESS, SWITCHES

_PHRASE_SEARCHES, _CHART_SEARCHES = (0, 1), (3, 5)
_DEFAULT_LIMIT = 20  # Moses's table limit, phrase length and chart span alike
_IRSTLM_WORDS = 10**7  # how many words IRSTLM takes a language to have, unless `dub` says

_TABLES = ("PhraseDictionaryMemory", "PhraseDictionaryScope3")
_LANGUAGE_MODELS = ("KENLM", "SRILM", "IRSTLM")
_PENALTIES = ("WordPenalty", "PhrasePenalty", "Distortion", "UnknownWordPenalty")
_FACTORS = ("factor", "input-factor", "output-factor")
_ARGUMENTS = {
    **dict.fromkeys(_TABLES, ("path", "table-limit", "cache-size")),
    **dict.fromkeys(_LANGUAGE_MODELS, ("path", "order", "lazyken", "load", "dub")),
    **dict.fromkeys(_PENALTIES, ()),
    "LexicalReordering": ("path", "type"),
}
_ANY_FEATURES_ARGUMENTS = (
    "num-features",
    "tuneable",
    "tuneable-components",
    "verbosity",
    "filterable",
)


@dataclass
class Table:
    name: str
    path: Path
    weights: list[float]
    limit: int  # targets for each source; 0 is all
    max_span: int


@dataclass
class Reordering:
    path: Path
    kind: ReorderingKind
    weights: list[float]


@dataclass
class LanguageModel:
    name: str
    path: Path
    weight: float = 0.0
    toolkit: str = "KENLM"
    order: int | None = None  # None: as in the file
    all_words: int | None = None  # <unk> is shared among those of these that the file lacks


@dataclass
class Networks:
    """What an export from smtdb holds beside the features that Moses has."""

    path: Path
    weights: dict[str, float]


@dataclass
class MosesSystem:
    chart: bool
    tables: list[Table]
    language_models: list[LanguageModel]
    reordering: Reordering | None
    distortion_limit: int
    penalties: dict[str, float] = field(default_factory=dict)  # the weight of each of _PENALTIES
    networks: Networks | None = None

    @property
    def files(self) -> list[Path]:
        parts = (*self.tables, *self.language_models, self.reordering, self.networks)
        return [part.path for part in parts if part]


def understand(ini: Ini, say: Callable[[str], None]) -> MosesSystem:
    """Raises an InputError that names every part of the ini that smtdb cannot honour."""
    refused: list[str] = []
    [search, *_] = ini.integers("search-algorithm") or [0]
    chart = search not in _PHRASE_SEARCHES
    if chart and search not in _CHART_SEARCHES:
        refused.append(f"[search-algorithm] {search}")
    features = take_features(ini, chart)
    for feature in features:
        refused += [f"{part} (line {feature.line})" for part in _foreign_parts(feature, chart)]
    refused += [f"a second LexicalReordering (line {f.line})" for f in _reorderings(features)[1:]]
    own = take_own_features(ini)
    refused += [f"{f.kind} (line {f.line})" for f in own if chart or f.kind != "Networks"]
    used = _mapping(ini, refused)
    [distortion_limit, *_] = ini.integers("distortion-limit") or [-1]
    spans = {True: ini.integers("max-chart-span"), False: ini.integers("max-phrase-length")[:1]}
    refused += _foreign_sections(ini, say)
    if refused:
        raise ini.error(
            None,
            f"smtdb cannot honour {'; '.join(refused)}. Nothing was imported. Remove them from a"
            " copy of the file, or import its text tables one by one",
        )

    penalties = dict.fromkeys(_PENALTIES, 0.0) | {"UnknownWordPenalty": 1.0}
    for feature in features:
        if feature.kind in penalties and (feature.weights or feature.kind != "UnknownWordPenalty"):
            [penalties[feature.kind]] = _weights(ini, feature, 1)
    tables = [feature for feature in features if feature.kind in _TABLES]
    return MosesSystem(
        chart,
        _tables(ini, tables, used, spans[chart], chart, say),
        [_language_model(ini, f, say) for f in features if f.kind in _LANGUAGE_MODELS],
        next((_reordering(ini, feature, say) for feature in _reorderings(features)), None),
        max(distortion_limit, -1),
        penalties,
        next((_networks(ini, feature, say) for feature in own), None),
    )


def _reorderings(features: list[Feature]) -> list[Feature]:
    return [feature for feature in features if feature.kind == "LexicalReordering"]


def _foreign_parts(feature: Feature, chart: bool) -> list[str]:
    if feature.kind not in _ARGUMENTS:
        return [feature.kind]
    if feature.kind == "LexicalReordering":
        kind = feature.arguments.get("type", "")
        if chart or ReorderingKind.parse(kind) is None:
            return [f"LexicalReordering type={kind}{' in a chart system' * chart}"]
    known = (*_ARGUMENTS[feature.kind], *_ANY_FEATURES_ARGUMENTS)
    return [
        f"{feature.kind} {key}={value}"
        for key, value in feature.arguments.items()
        if key not in known and not (key in (*_FACTORS, "oov-feature") and value == "0")
    ]


def _mapping(ini: Ini, refused: list[str]) -> list[int]:
    """The tables that translate, by their place among the features: one for each decoding path."""
    paths: dict[int, int] = {}
    for number, words in ini.take("mapping"):
        steps = ["0", *words] if len(words) == 2 else words
        if len(steps) != 3:
            raise ini.error(number, "expected a step such as `0 T 0`; correct the line")
        path, table = ini.integer(steps[0], number), ini.integer(steps[2], number)
        if steps[1] != "T" or path in paths:
            step = "a second table on one path" if steps[1] == "T" else "a generation step"
            refused.append(f"[mapping] {' '.join(words)}, {step} (line {number})")
        paths[path] = table
    return list(dict.fromkeys(table for _, table in sorted(paths.items())))


def _foreign_sections(ini: Ini, say: Callable[[str], None]) -> list[str]:
    """All that is left in the ini and would change a score or the choice of translation."""
    if len(factors := ini.integers("input-factors")) > 1 and factors[0] == 0:
        say("The features use only the words of the factored input, so give smtdb plain tokens.")
    refused = [f"[input-factors] {factors[0]}"] if any(factors[:1]) else []
    refused += [
        f"the weight {words[0].rstrip('=')}, which belongs to no feature (line {number})"
        for number, words in ini.take("weight")
    ]
    for name, lines in ini.sections.items():
        values = {word.lower() for line in lines for word in line.words}
        if name not in HARMLESS and not values <= SWITCHES.get(name, set()):
            refused.append(f"[{name}] {' '.join(lines[0].words)[:60]} (line {lines[0].number})")
    return refused


def _weights(ini: Ini, feature: Feature, count: int) -> list[float]:
    if len(feature.weights) != count or count < 1:
        raise ini.error(
            feature.line,
            f"{feature.name} has {count} score{'s' * (count != 1)} but {len(feature.weights)}"
            f" weight{'s' * (len(feature.weights) != 1)}; correct `{feature.name}=` under [weight]",
        )
    return feature.weights


def _argument(ini: Ini, feature: Feature, key: str, default: int) -> int:
    value = ini.integer(feature.arguments.get(key, str(default)), feature.line)
    if value < 0:
        raise ini.error(feature.line, f"{key} cannot be negative; correct it")
    return value


def _tables(
    ini: Ini,
    features: list[Feature],
    used: list[int],
    spans: list[int],
    chart: bool,
    say: Callable[[str], None],
) -> list[Table]:
    if not features:
        raise ini.error(None, "it names no phrase table; add a PhraseDictionaryMemory feature")
    if any(index not in range(len(features)) for index in used):
        problem = f"[mapping] names a table past the {len(features)} that it has; count them from 0"
        raise ini.error(None, problem)
    if any(span < 1 for span in spans):
        raise ini.error(None, "the longest phrase or span must be 1 or more; correct it")
    used = used or list(range(len(features)))
    for index in set(range(len(features))).difference(used):
        say(f"Left out {features[index].name}, which no [mapping] line uses.")
    tables = []
    for place, feature in enumerate(features[index] for index in used):
        count = _argument(ini, feature, "num-features", len(feature.weights) or 1)
        weights = _weights(ini, feature, count)
        limit = _argument(ini, feature, "table-limit", _DEFAULT_LIMIT)
        [span, *_] = spans[place if chart else 0 :] or [_DEFAULT_LIMIT]
        tables.append(Table(feature.name, find_file(ini, feature, say), weights, limit, span))
    return tables


def _reordering(ini: Ini, feature: Feature, say: Callable[[str], None]) -> Reordering:
    kind = ReorderingKind.parse(feature.arguments["type"])
    assert kind is not None
    weights = kind.six_weights(_weights(ini, feature, kind.weight_count))
    return Reordering(find_file(ini, feature, say), kind, weights)


def _language_model(ini: Ini, feature: Feature, say: Callable[[str], None]) -> LanguageModel:
    [weight] = _weights(ini, feature, 1)
    model = LanguageModel(feature.name, find_file(ini, feature, say), weight, feature.kind)
    if feature.kind != "KENLM":  # with KENLM, Moses ignores `order`
        model.order = _argument(ini, feature, "order", 0) or None
    if feature.kind == "IRSTLM":
        model.all_words = _argument(ini, feature, "dub", 0) or _IRSTLM_WORDS
    return model


def _networks(ini: Ini, feature: Feature, say: Callable[[str], None]) -> Networks:
    given = feature.arguments.items()
    weights = {name: ini.number(value, feature.line) for name, value in given if name != "path"}
    return Networks(find_file(ini, feature, say), weights)
