"""The `lm` step: a language model of the corpus's target side, and one for each `--lm-text`."""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from smtdb.arrays import Sentences, Vocabulary, starts_of
from smtdb.errors import InputError, ModelError
from smtdb.formats.lines import read_lines
from smtdb.lm.estimate import FIXED_DISCOUNTS, estimate
from smtdb.store import jobs, lm
from smtdb.store import settings as model_settings
from smtdb.store.translation_models import MAIN
from smtdb.training import names
from smtdb.training.context import Context
from smtdb.training.digests import file_digest
from smtdb.training.options import FilePath

_LINES_AT_ONCE = 10_000


def settings(context: Context) -> dict[str, Any]:
    texts = {name: file_digest(path) for name, path in _text_files(context).items()}
    encoding = context.options.encoding if texts else None
    return {"order": context.options.lm_order, "texts": texts, "encoding": encoding}


def run(context: Context, job: jobs.Job) -> None:
    store, order = context.store, context.options.lm_order
    corpus_job = job.settings["inputs"].get("corpus")
    made = {name: entry.recipe for name, entry in lm.catalogue(store).items()}

    recipe = json.dumps({"order": order, "corpus": corpus_job})
    if corpus_job is not None and made.get(MAIN) != recipe:
        corpus = context.corpus
        if not len(corpus.target.words):
            raise ModelError(f"{store.path} holds no pair to learn from; give `train` more text")
        _set_imported_aside(context)
        job.report[MAIN] = _build(context, MAIN, corpus.target, corpus.target_vocabulary, recipe)

    # The truecaser is learnt from the corpus, so a new corpus may change raw text's tokens.
    truecaser = None if model_settings.get(store, "tokenized") else corpus_job
    for name, path in _text_files(context).items():
        text = [job.settings["texts"][name], context.options.encoding]
        recipe = json.dumps({"order": order, "text": text, "truecaser": truecaser})
        if made.get(name) != recipe:
            job.report[name] = _build(context, name, *_read_text(context, path), recipe)


def _set_imported_aside(context: Context) -> None:
    """Training could not make an imported model again, so it does not replace one."""
    entries = lm.catalogue(context.store)
    if MAIN in entries and entries[MAIN].origin == "import":
        name = names.unused("imported", {*entries, *_text_files(context)})
        lm.rename(context.store, MAIN, name)
        context.progress.say(f"The imported language model stays, under the name {name}.")


def _text_files(context: Context) -> dict[str, FilePath]:
    """Each file by its model's name. It replaces an earlier text of that name, and nothing else."""
    entries = lm.catalogue(context.store).values()
    reserved = {MAIN, *(entry.name for entry in entries if entry.origin != "text")}
    files: dict[str, FilePath] = {}
    for path in dict.fromkeys(map(Path, context.options.lm_text_files)):
        files[names.unused(names.after_file(path), reserved | files.keys())] = path
    return files


def _read_text(context: Context, path: FilePath) -> tuple[Sentences, Vocabulary]:
    vocabulary = Vocabulary()
    parts = [vocabulary.encode(lines) for lines in _tokenized_batches(context, path)]
    if not vocabulary:
        raise InputError.at(path, None, "it has no words; give --lm-text one sentence a line")
    lengths = np.concatenate([np.diff(part.starts) for part in parts])
    return Sentences(np.concatenate([part.words for part in parts]), starts_of(lengths)), vocabulary


def _tokenized_batches(context: Context, path: FilePath) -> Iterator[list[str]]:
    from smtdb.translation.text import load_pipeline

    tokens_of = load_pipeline(context.store).target_tokens
    lines = read_lines(path, context.options.encoding)
    with context.progress.task(f"Reading {path}") as task:
        while batch := list(islice(lines, _LINES_AT_ONCE)):
            yield [" ".join(tokens_of(line)) for line in batch]
            task.advance(len(batch))


def _build(
    context: Context, name: str, sentences: Sentences, vocabulary: Vocabulary, recipe: str
) -> dict[str, Any]:
    """Estimate and store one model, and give its part of the job's report."""
    label = "the language model" if name == MAIN else f"the language model {name}"
    with context.progress.task(f"Estimating {label}") as task:
        model, discounts = estimate(sentences, vocabulary.words, context.options.lm_order)
        if fixed := [str(n) for n, used in enumerate(discounts, 1) if used == FIXED_DISCOUNTS]:
            task.note(f"fixed discounts for n = {', '.join(fixed)}")
    sizes = [len(grams.words) for grams in model.orders]
    with context.progress.task(f"Storing {label}", sum(sizes)) as task:
        origin = "corpus" if name == MAIN else "text"
        lm.save(context.store, name, model, origin, recipe, task, context.workers.local)
        task.note(f"{sum(sizes):,} n-grams")
    rounded = [[round(discount, 6) for discount in three] for three in discounts]
    return {"tokens": len(sentences.words), "ngrams": sizes, "discounts": rounded}
