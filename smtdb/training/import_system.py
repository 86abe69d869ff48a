"""Importing a moses.ini: its tables, its language models, and weights that give Moses's totals."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from smtdb.errors import InputError, ModelError
from smtdb.formats.moses_glue import Glue
from smtdb.formats.moses_ini import read_ini
from smtdb.formats.moses_reordering import read_reordering
from smtdb.formats.moses_rules import MosesRule, read_rules
from smtdb.formats.moses_system import MosesSystem, Table, understand
from smtdb.formats.moses_table import LOWEST_LOG, Entry, read_phrases
from smtdb.store import imported, lm, networks, settings, translation_models, weights
from smtdb.store.translation_models import MAIN, ORIENTATIONS, TranslationModel
from smtdb.training import names
from smtdb.training.digests import file_digest
from smtdb.training.import_parts import Importer, converted, lm_recipe
from smtdb.translation.features import lm_feature
from smtdb.translation.moses_layout import in_moses_order
from smtdb.translation.moses_networks import import_networks
from smtdb.translation.options import DEFAULT_TABLE_LIMIT

_OTHER = {"phrase": "chart", "chart": "phrase"}


def import_system(importer: Importer, path: Path, lines: Iterable[str]) -> None:
    moses = understand(read_ini(lines, path), importer.say)
    system = "chart" if moses.chart else "phrase"
    digests = [file_digest(file) for file in (path, *moses.files)]
    if not _make_room(importer, system, digests):
        importer.say(f"{importer.store.path} already holds {path}.")
        return

    glue, penalty = Glue(), moses.penalties
    new = _add_tables(importer, moses, system, glue, digests)
    if not new:
        raise InputError.at(path, None, "its tables hold no translations; check their paths")
    new |= _add_language_models(importer, moses, _OTHER[system])
    new["word_count"] = 0.0 - penalty["WordPenalty"]
    new["phrase_count"] = penalty["PhrasePenalty"]
    new["unknown_words"] = LOWEST_LOG * penalty["UnknownWordPenalty"]
    if moses.chart:
        if not glue:
            importer.say(f"{path} has no glue grammar; smtdb's own glue will weigh 0.")
        new |= glue.weights(per_rule=new["phrase_count"], per_word=new["word_count"])
    else:
        new["distortion"] = penalty["Distortion"]
        settings.put(importer.store, "distortion_limit", moses.distortion_limit)
        networks.delete(importer.store)
    if moses.networks:
        import_networks(importer.store, moses.networks.path)
        new = moses.networks.weights | new
    weights.write(importer.store, system, new)


def _make_room(importer: Importer, system: str, digests: list[str]) -> bool:
    """An ini is a whole system, so it cannot join another. False if it is there already."""
    store, other = importer.store, _OTHER[system]
    held = translation_models.of_system(store, system)
    if held and not importer.options.replace:
        if any(model.details.get("files") == digests for model in held):
            return False
        raise ModelError(
            f"{store.path} already has a {system} system, and a moses.ini is a whole one; import"
            " it into a new model, import its tables one by one, or add --replace"
        )
    for model in held:
        imported.remove(store, model)
    still_used = weights.read(store, other) if translation_models.of_system(store, other) else {}
    for name in lm.names(store) if held else []:
        if not still_used.get(lm_feature(name)):
            lm.remove(store, name)
    return True


def _add_tables(
    importer: Importer, moses: MosesSystem, system: str, glue: Glue, digests: list[str]
) -> dict[str, float]:
    """Gives the weights of their features."""
    store = importer.store
    new: dict[str, float] = {}
    limits: dict[str, int] = {}
    with ExitStack() as stack:
        oriented_by = None
        if reordering := moses.reordering:
            lines = importer.shown(importer.lines(reordering.path), reordering.path)
            rows = read_reordering(lines, reordering.path, reordering.kind)
            stack.enter_context(imported.staged_reordering(store, rows))
            oriented_by = "pair" if reordering.kind.has_target else "source"
        stack.enter_context(store.unindexed(imported.TABLES[system]))
        for table in moses.tables:
            name = names.unused(names.cleaned(table.name), limits) if limits else MAIN
            model = TranslationModel(system, name, max_span=table.max_span)
            model.details = {"files": digests}
            model.orientation_prior = [0.0] * len(ORIENTATIONS) if reordering else None
            entries = _entries(importer, table, glue if moses.chart else None)
            if importer.add_table(model, entries, table.path, table.weights, oriented_by):
                new |= dict(zip(in_moses_order(model), table.weights, strict=True))
                limits[name] = table.limit
    if new and reordering:
        new |= dict(zip(ORIENTATIONS, reordering.weights, strict=True))
    _set_table_limit(importer, system, set(limits.values()))
    return new


def _set_table_limit(importer: Importer, system: str, limits: set[int]) -> None:
    """The model has one limit for all its tables, the other system's too. 0 is none."""
    if translation_models.of_system(importer.store, _OTHER[system]):
        limits.add(settings.get(importer.store, "table_limit", DEFAULT_TABLE_LIMIT))
    limit = max(limits, default=0) if all(limits) else 0
    if len(limits) > 1:
        importer.say(f"The tables' limits differ; all get the widest, --table-limit {limit}.")
    settings.put(importer.store, "table_limit", limit)


def _entries(importer: Importer, table: Table, glue: Glue | None) -> Iterator[Entry]:
    path, count = table.path, len(table.weights)
    lines = importer.shown(importer.lines(path), path)
    if glue is None:
        return read_phrases(lines, path, count)
    rules = glue.other_rules(read_rules(lines, path, count), path, table.weights)
    return converted(_for_plain_input(rules, path), path)


def _for_plain_input(rules: Iterable[MosesRule], path: Path) -> Iterator[MosesRule]:
    for rule in rules:
        if rule.needs_parsed_input:
            raise InputError.at(
                path,
                rule.line,
                "smtdb cannot honour source labels as Moses does, by matching a parse of the input;"
                " import this table on its own, and the chart will find the source's structure",
            )
        yield rule


def _add_language_models(importer: Importer, moses: MosesSystem, other: str) -> dict[str, float]:
    """Gives a weight for every language model. Each system weighs the other's at 0."""
    store = importer.store
    new = {lm_feature(name): 0.0 for name in lm.names(store)}
    for model in moses.language_models:
        recipe, held = lm_recipe(model), lm.catalogue(store)
        same = [name for name, entry in held.items() if entry.recipe == recipe]
        free = names.unused(names.cleaned(model.name), held) if MAIN in held else MAIN
        model.name = same[0] if same else free
        feature = lm_feature(model.name)
        if not same:
            importer.add_language_model(model, importer.lines(model.path), recipe)
            if translation_models.of_system(store, other):
                weights.write(store, other, weights.read(store, other) | {feature: 0.0})
        new[feature] = new.get(feature, 0.0) + model.weight
    return new
