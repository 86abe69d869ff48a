"""Writing a model as a folder that Moses runs: moses.ini, the tables, and the language models."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from smtdb.errors import Error, ModelError
from smtdb.formats.moses_glue import glue_lines
from smtdb.formats.moses_ini import OWN_LINE, Feature, write_ini
from smtdb.formats.moses_tokens import escape
from smtdb.formats.output import replacing
from smtdb.grammar.symbols import PLAIN
from smtdb.limits import MAX_PHRASE_LENGTH, MAX_TOKENS
from smtdb.progress import Progress
from smtdb.store import exported, lm, networks, settings
from smtdb.store.database import Store
from smtdb.translation.arpa_export import export_arpa
from smtdb.translation.features import SYSTEMS
from smtdb.translation.moses_layout import REORDERING, Layout, lm_name, table_name
from smtdb.translation.moses_networks import NETWORK_FEATURES, export_networks
from smtdb.translation.moses_tables import TableWriter
from smtdb.translation.options import DEFAULT_DISTORTION_LIMIT, DEFAULT_TABLE_LIMIT
from smtdb.validation import require_choice

_TABLE_FILES = {"phrase": "phrase-table", "chart": "rule-table"}
_REORDERING_FILE, _GLUE_FILE = "reordering-table.gz", "glue-grammar"
_NETWORKS_FILE = "smtdb-networks.zip"
_WORDS_ONLY = {"input-factor": "0", "output-factor": "0"}
_KENLM_ORDER = 6  # the most that Moses reads, unless it was built for more


def export_moses(store: Store, folder: Path, system: str | None, progress: Progress) -> None:
    """If both systems are written, the chart's is moses-chart.ini."""
    layouts = _layouts(store, system)
    # Moses reads a relative path from wherever it is started, so whole paths are safer.
    prefix = f"{folder.resolve()}/"
    if re.search(r"[\s#=$]", prefix):
        prefix = ""
        progress.say(f"A moses.ini cannot hold the path of {folder}, so run Moses in that folder.")
    with _filling(folder) as draft:
        for index, (name, entry) in enumerate(lm.catalogue(store).items()):
            with progress.task(f"Writing the language model {name}"):
                export_arpa(store, draft / _numbered("lm", index, ".arpa.gz"), name, escape)
            if entry.max_n > _KENLM_ORDER:
                progress.say(
                    f"Moses must be built with --max-kenlm-order={entry.max_n} for {name}."
                )
        for layout, name in zip(layouts, ["moses.ini", "moses-chart.ini"], strict=False):
            _write_tables(store, layout, draft, progress)
            with replacing(draft / name) as file:
                write_ini(file, _sections(store, layout), _features(store, layout, prefix))
                if layout.system == "phrase" and networks.stamp(store):
                    export_networks(store, draft / _NETWORKS_FILE)
                    own = " ".join(f"{f}={layout.weights.get(f, 0.0)!r}" for f in NETWORK_FEATURES)
                    file.write(f"{OWN_LINE} Networks path={_NETWORKS_FILE} {own}\n")
            if foreign := layout.foreign_features():
                progress.say(_without(foreign))
    if not settings.get(store, "tokenized", True):
        progress.say("Moses needs its input tokenised and truecased like sentence_pairs.source.")


def _without(features: list[str]) -> str:
    cure = "; train with --no-neural or --preset moses for a model that it can match"
    warning = f"Moses has nothing like {', '.join(features)}, so its translations will differ"
    return f"{warning}{cure * any(name in NETWORK_FEATURES for name in features)}."


def _layouts(store: Store, system: str | None) -> list[Layout]:
    require_choice("system", system, SYSTEMS)
    layouts = [Layout.of(store, name) for name in SYSTEMS if system in (None, name)]
    if not (layouts := [layout for layout in layouts if layout.tables]):
        step = "rules" if system == "chart" else "phrases"
        raise ModelError(f"{store.path} has no {step} to export; run `smtdb train --steps {step}`")
    for layout in layouts:
        if any(table.on_demand for table in layout.tables):
            raise ModelError(
                f"{store.path} extracts its phrases on demand, and so has no table to export;"
                " train it with --phrase-method extract"
            )
    return layouts


@contextmanager
def _filling(folder: Path) -> Iterator[Path]:
    """A draft folder, whose files move into `folder` once all are written, the inis last."""
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as draft:
            yield Path(draft)
            for file in sorted(Path(draft).iterdir(), key=lambda file: file.suffix == ".ini"):
                file.replace(folder / file.name)
    except OSError as failure:
        raise Error(
            f"{folder} cannot be written ({failure.strerror}); give a folder that you can write to"
        ) from failure
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()  # which succeeds only if the export failed and left it empty


def _numbered(stem: str, index: int, suffix: str = ".gz") -> str:
    return f"{stem}.{index}{suffix}" if index else stem + suffix


def _write_tables(store: Store, layout: Layout, draft: Path, progress: Progress) -> None:
    with ExitStack() as files:
        reordering = None
        if REORDERING in layout.scores:
            reordering = files.enter_context(replacing(draft / _REORDERING_FILE))
        writer = TableWriter(store, reordering)
        # The first table goes last, because Moses keeps a pair's last line of reordering.
        for index, table in reversed(list(enumerate(layout.tables))):
            name = _numbered(_TABLE_FILES[layout.system], index)
            size = exported.size(store, table)
            with progress.task(f"Writing {name}", size) as task, replacing(draft / name) as file:
                writer.write(table, file, task)
    if (
        reordering
        and len(layout.tables) > 1
        and (pairs := exported.pairs_reordered_two_ways(store))
    ):
        progress.say(f"Moses has one reordering table: {pairs:,} pairs get their first table's.")
    if layout.system == "chart":
        labels = sorted(writer.labels | {PLAIN})
        top = "S" if labels == [PLAIN] else "GLUE"
        counts_sentences = len(layout.scores[table_name(len(layout.tables))]) > 1
        with replacing(draft / _GLUE_FILE) as file:
            file.writelines(glue_lines(labels, top, counts_sentences))


def _sections(store: Store, layout: Layout) -> dict[str, list[object]]:
    paths = range(len(layout.tables) + (layout.system == "chart"))
    sections: dict[str, list[object]] = {
        "input-factors": [0],
        "mapping": [f"{path} T {path}" for path in paths],
    }
    if layout.system == "chart":
        spans = [table.max_span or MAX_TOKENS for table in layout.tables]
        return sections | {
            "search-algorithm": [3],
            "non-terminals": [PLAIN],
            "max-chart-span": [*spans, MAX_TOKENS],
        }
    return sections | {
        "search-algorithm": [1],
        "distortion-limit": [settings.get(store, "distortion_limit", DEFAULT_DISTORTION_LIMIT)],
        "max-phrase-length": [max(table.max_span or MAX_PHRASE_LENGTH for table in layout.tables)],
    }


def _features(store: Store, layout: Layout, prefix: str) -> list[Feature]:
    limit = str(settings.get(store, "table_limit", DEFAULT_TABLE_LIMIT))
    files = [_numbered(_TABLE_FILES[layout.system], k) for k in range(len(layout.tables))]
    declared = {
        REORDERING: Feature(
            "LexicalReordering",
            {"type": "wbe-msd-bidirectional-fe-allff", "path": _REORDERING_FILE, **_WORDS_ONLY},
        )
    }
    for index, file in enumerate([*files, _GLUE_FILE]):
        arguments = {"path": file, "table-limit": limit, **_WORDS_ONLY}
        declared[table_name(index)] = Feature("PhraseDictionaryMemory", arguments)
    for index, entry in enumerate(lm.catalogue(store).values()):
        arguments = {"path": _numbered("lm", index, ".arpa.gz"), "order": str(entry.max_n)}
        declared[lm_name(index)] = Feature("KENLM", arguments | {"factor": "0"})

    features = []
    for name, scores in layout.scores.items():
        feature = declared.get(name) or Feature(name.removesuffix("0"))
        feature.name, feature.weights = name, [score.weight for score in scores]
        if "path" in feature.arguments:
            feature.arguments["path"] = prefix + feature.arguments["path"]
            feature.arguments["num-features"] = str(len(scores))
        features.append(feature)
    return features
