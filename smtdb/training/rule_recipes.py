"""What each preset extracts and keeps of a grammar, and how the options change that."""

from typing import NamedTuple, TypeVar

from smtdb.errors import OptionError
from smtdb.grammar.limits import RuleLimits
from smtdb.limits import MAX_PHRASE_LENGTH
from smtdb.phrases.counting import Pruning
from smtdb.training.options import TrainOptions

Value = TypeVar("Value")


class Recipe(NamedTuple):
    limits: RuleLimits
    pruning: Pruning
    smoothing: str
    count_features: bool


MOSES = Recipe(
    RuleLimits(
        gaps=2,
        source_words=5,
        target_words=MAX_PHRASE_LENGTH,  # Moses bounds them by the span alone
        source_symbols=5,
        span=10,
        smallest_gap=2,
        adjacent_gaps=False,
        loose_gaps=True,
        needs_link=True,
    ),
    Pruning(),
    smoothing="none",
    count_features=False,
)
BEST = Recipe(
    MOSES.limits._replace(target_words=5, span=15, smallest_gap=1, loose_gaps=False),
    Pruning(min_sentences=2),
    smoothing="kneser-ney",
    count_features=True,
)
# Trees rule out most rules, so those that are left can be freer, and all are kept.
BEST_LABELLED = BEST._replace(
    limits=BEST.limits._replace(gaps=3, adjacent_gaps=True, loose_gaps=True, needs_link=False),
    pruning=Pruning(),
)


def grammar_kind(options: TrainOptions) -> str:
    sides = [
        "tree" if trees else "string" for trees in (options.source_trees, options.target_trees)
    ]
    return "-to-".join(sides) if "tree" in sides else "hierarchical"


def chosen(options: TrainOptions) -> Recipe:
    labelled = grammar_kind(options) != "hierarchical"
    if options.keep_structure and not options.target_trees:
        raise OptionError("--keep-structure keeps pieces of the target trees; give --target-trees")
    if options.binarize != "none" and not labelled:
        raise OptionError("--binarize changes trees; give --source-trees or --target-trees")
    preset = MOSES if options.preset == "moses" else BEST_LABELLED if labelled else BEST
    base, words = preset.limits, options.max_rule_words
    limits = base._replace(
        gaps=_either(options.max_gaps, base.gaps),
        source_words=words or base.source_words,
        target_words=words or base.target_words,
        source_symbols=options.max_rule_symbols or words or base.source_symbols,
        span=options.max_rule_span or base.span,
        smallest_gap=options.min_gap_words or base.smallest_gap,
        adjacent_gaps=_either(options.adjacent_gaps, base.adjacent_gaps),
    )
    # Whoever gives a threshold has said what to drop, so `--min-rule-count 0` keeps all.
    pruning = preset.pruning
    if options.min_rule_count is not None or options.min_rule_sentences is not None:
        pruning = Pruning(options.min_rule_count or 0.0, options.min_rule_sentences or 1)
    return Recipe(limits, pruning, options.smoothing or preset.smoothing, preset.count_features)


def _either(given: Value | None, default: Value) -> Value:
    return default if given is None else given
