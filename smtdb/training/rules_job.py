"""The job that fills `hiero_rules`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from smtdb.arrays import Sentences, Vocabulary
from smtdb.formats.trees import NO_TREE, trees_of
from smtdb.grammar.extraction import RuleExtractor, Side
from smtdb.grammar.limits import RuleLimits
from smtdb.grammar.symbols import PLAIN
from smtdb.grammar.treebank import Treebank
from smtdb.grammar.trees import Tree, binarized
from smtdb.phrases.counting import Pruning
from smtdb.phrases.lexical import WordTable
from smtdb.store import pairs, translation_models
from smtdb.store.jobs import Job
from smtdb.store.translation_models import TranslationModel
from smtdb.training import rule_recipes
from smtdb.training.context import Context
from smtdb.training.digests import file_digest
from smtdb.training.extracting import counted, load_bitext
from smtdb.training.options import FilePath


def settings(context: Context) -> dict[str, Any]:
    options = context.options
    recipe = rule_recipes.chosen(options)
    return {
        "table_name": options.table_name,
        "limits": recipe.limits._asdict(),
        "pruning": recipe.pruning._asdict(),
        "smoothing": recipe.smoothing,
        "count_features": recipe.count_features,
        "source_trees": options.source_trees and file_digest(options.source_trees),
        "target_trees": options.target_trees and file_digest(options.target_trees),
        "binarize": options.binarize,
        "keep_structure": options.keep_structure,
    }


def run(context: Context, job: Job) -> None:
    options, store = context.options, context.store
    recipe = rule_recipes.chosen(options)
    extractor = _extractor(context, recipe.limits)
    constants = {"tm": options.table_name} | ({} if extractor.is_labelled else {"lhs": PLAIN})
    with counted(context, job, extractor, recipe.pruning) as tally:
        rows = tally.rows(tally.totals.smoothing(recipe.smoothing))
        pairs.replace(store, "hiero_rules", rows, constants, context.workers.local.count)
    details = {"grammar": rule_recipes.grammar_kind(options), "smoothing": recipe.smoothing}
    if extractor.is_labelled:
        details["binarize"] = options.binarize
    if dropped := tally.totals.pairs - tally.totals.kept:
        details["dropped"] = job.report["dropped"] = _dropped(dropped, recipe.pruning)
        context.progress.say(f"Dropped {details['dropped']}.")
    model = TranslationModel(
        "chart",
        options.table_name,
        max_span=recipe.limits.span,
        count_features=recipe.count_features,
        details=details,
    )
    translation_models.register(store, model)


def _extractor(context: Context, limits: RuleLimits) -> RuleExtractor:
    corpus, options = context.corpus, context.options
    source = _side(context, "source", options.source_trees, corpus.source, corpus.source_vocabulary)
    target = _side(context, "target", options.target_trees, corpus.target, corpus.target_vocabulary)
    bitext = load_bitext(context)
    table = WordTable.of(bitext, context.workers)
    return RuleExtractor(
        bitext, source, target, table, limits, keep_structure=options.keep_structure
    )


def _side(
    context: Context, name: str, path: FilePath | None, sentences: Sentences, words: Vocabulary
) -> Side:
    if path is None:
        return Side(words.words)
    with context.progress.task(f"Reading {name} trees", sentences.size) as task:

        def trees() -> Iterator[Tree]:
            found = trees_of(path, pairs.sentences(context.store, name), context.options.encoding)
            for tree, length in zip(found, np.diff(sentences.starts).tolist(), strict=True):
                yield binarized(tree, context.options.binarize) if length else NO_TREE
                task.advance()

        return Side(words.words, Treebank.of(trees()))


def _dropped(rules: int, pruning: Pruning) -> str:
    reasons = []
    if pruning.min_sentences > 1:
        reasons.append(f"were seen in fewer than {pruning.min_sentences} sentence pairs")
    if pruning.min_count:
        reasons.append(f"have a count below {pruning.min_count:g}")
    return f"{rules:,} rules with gaps that {' or '.join(reasons)}"
