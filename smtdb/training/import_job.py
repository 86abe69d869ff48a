"""`import`: one atomic job that adds another tool's files to a model."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from smtdb.errors import InputError, ModelError, OptionError
from smtdb.formats.model_files import Kind, recognize
from smtdb.formats.moses_glue import Glue
from smtdb.formats.moses_rules import read_rules
from smtdb.formats.moses_system import LanguageModel
from smtdb.formats.moses_table import Entry, read_phrases
from smtdb.formats.plain_grammar import read_grammar
from smtdb.progress import Progress
from smtdb.store import imported, jobs, lm, settings, translation_models, versions, weights
from smtdb.store.database import Store
from smtdb.store.translation_models import MAIN, TranslationModel
from smtdb.teaching import retraining
from smtdb.training import names
from smtdb.training.digests import file_digest
from smtdb.training.import_options import ImportOptions
from smtdb.training.import_parts import Importer, converted, lm_recipe
from smtdb.training.import_system import import_system
from smtdb.training.options import FilePath
from smtdb.translation.features import add_default_weights, table_features

# With these, a derivation scores its log probability, and glue after the first piece is a last
# resort.
_GRAMMAR_WEIGHTS = {"word_count": 0.0, "phrase_count": 0.0, "glue": -20.0, "sentence_count": 20.0}


def run(model: FilePath, path: FilePath, options: ImportOptions, progress: Progress) -> jobs.Job:
    kind, lines = recognize(path, options.encoding)
    if kind is Kind.INI and options.name:
        raise OptionError("--name is for one table or ARPA file; a moses.ini names its own parts")
    store = Store(model, create=True)
    try:
        with jobs.running(store, "import", {"file": str(path), **asdict(options)}) as job:
            job.report = _import(Importer(store, options, progress), kind, Path(path), lines)
        return job
    except BaseException:
        if store.is_new:
            store.close()
            versions.remove(store.path)
        raise
    finally:
        store.close()


def _import(importer: Importer, kind: Kind, path: Path, lines: Iterator[str]) -> dict[str, Any]:
    store, options = importer.store, importer.options
    if kind is Kind.INI:
        import_system(importer, path, lines)
    elif kind is Kind.ARPA:
        _import_arpa(importer, path, lines)
    else:
        _import_table(importer, kind, path, importer.shown(lines, path))
    if kind is not Kind.ARPA:
        if not settings.get(store, "tokenized", True):
            importer.say(f"{store.path} reads raw text, so these tokens must be like its own.")
        else:
            settings.put(store, "tokenized", True)
    for key, code in [("source_lang", options.source_lang), ("target_lang", options.target_lang)]:
        if code is not None:
            settings.put(store, key, code)
    retraining.after(store, "import")
    add_default_weights(store)
    return {"kind": kind.value, "added": importer.parts, "notes": importer.notes}


def _import_arpa(importer: Importer, path: Path, lines: Iterator[str]) -> None:
    model = LanguageModel("", path)
    recipe = lm_recipe(model)
    recipes = {name: entry.recipe for name, entry in lm.catalogue(importer.store).items()}
    if name := _choose_name(importer, path, recipes, lambda name: recipes[name] == recipe):
        model.name = name
        importer.add_language_model(model, lines, recipe)


def _import_table(importer: Importer, kind: Kind, path: Path, lines: Iterator[str]) -> None:
    system, digest = "phrase" if kind is Kind.PHRASES else "chart", file_digest(path)
    held = {model.name: model for model in translation_models.of_system(importer.store, system)}
    name = _choose_name(importer, path, held, lambda name: held[name].details.get("file") == digest)
    if name is None:
        return
    if name in held:
        imported.remove(importer.store, held[name])
    glue = Glue()
    entries: Iterable[Entry]
    if kind is Kind.RULES:
        entries = converted(glue.other_rules(read_rules(lines, path), path, ()), path)
    else:
        entries = read_phrases(lines, path) if kind is Kind.PHRASES else read_grammar(lines, path)
    model = TranslationModel(system, name, details={"file": digest})
    with importer.store.unindexed(imported.TABLES[system]):
        added = importer.add_table(model, entries, path)
    if not added:
        problem = "it has only glue rules, which smtdb has built in" if glue else "it has no rows"
        raise InputError.at(path, None, f"{problem}; import a table of translations")
    if glue:
        importer.say(f"{path}: left out its glue rules, which smtdb has built in.")
    if kind is Kind.GRAMMAR and not held and len(features := table_features(model)) == 1:
        weights.write(importer.store, system, {features[0]: 1.0, **_GRAMMAR_WEIGHTS})


def _choose_name(
    importer: Importer, path: Path, taken: Collection[str], is_same: Callable[[str], bool]
) -> str | None:
    """None if the model already holds this very file."""
    wanted, model = importer.options.name, importer.store.path
    if importer.options.replace:
        return wanted or MAIN
    for name in taken:
        if wanted in (None, name) and is_same(name):
            importer.say(f"{model} already holds {path}, as {name}.")
            return None
    if wanted in taken:
        raise ModelError(f"{model} already has {wanted!r}; give another --name, or add --replace")
    return wanted or (names.unused(names.after_file(path), taken) if MAIN in taken else MAIN)
