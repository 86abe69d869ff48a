"""`evaluate translation`: read the texts, choose the metrics' settings, and score."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from smtdb.errors import LimitError, OptionError
from smtdb.formats import held_out
from smtdb.formats.held_out import FileOrLines, NamedLines
from smtdb.formats.synonyms import read_synonyms
from smtdb.limits import MAX_TOKENS
from smtdb.metrics import evaluation, stems
from smtdb.metrics.options import EvaluateOptions
from smtdb.metrics.results import Evaluation
from smtdb.metrics.words import WordCutter, fitting_tokenizer
from smtdb.progress import Progress
from smtdb.store import settings
from smtdb.store.database import Store

_QUADRATIC_METRICS = {"ter", "meteor", "ribes"}


def evaluate(
    output: FileOrLines,
    references: Sequence[FileOrLines],
    baseline: FileOrLines | None,
    source: FileOrLines | None,
    store: Store | None,
    options: EvaluateOptions,
    progress: Progress,
) -> Evaluation:
    if store and source is None:
        raise OptionError("--model counts the source's unknown words; give --source too")
    ours = held_out.read(output, "the output", options.encoding)
    wanted = held_out.read_references(references, options.encoding)
    theirs = None if baseline is None else held_out.read(baseline, "the baseline", options.encoding)
    given = None if source is None else held_out.read(source, "the source", options.encoding)
    held_out.require_parallel(ours, *wanted, *filter(None, [theirs, given]))

    tokenizer = "none" if options.tokenized else options.tokenizer
    cutter = WordCutter(tokenizer or fitting_tokenizer(wanted[0].lines))
    if _QUADRATIC_METRICS.intersection(options.metric_names):
        for text in filter(None, [ours, theirs, *wanted]):
            _require_sentences(text, cutter)
    synonyms = read_synonyms(options.synonyms, options.encoding) if options.synonyms else []
    language = options.language or _language(references[0], store)
    metrics = evaluation.build_metrics(options, cutter, language, synonyms)

    unknown = None
    if store and given:
        from smtdb.translation.unknown_words import count_unknown  # only this needs the decoder

        unknown = count_unknown(store, given.lines)
    lines = evaluation.Lines(
        ours.lines,
        held_out.by_sentence(wanted),
        theirs.lines if theirs else None,
        given.lines if given else None,
    )
    return evaluation.evaluate(lines, metrics, options, unknown, progress)


def _language(reference: FileOrLines, store: Store | None) -> str:
    """The model's target language, or the one in a name such as `test.de.gz`, or English."""
    if store and (known := settings.get(store, "target_lang")):
        return str(known)
    suffixes = Path(reference).suffixes if isinstance(reference, str | PathLike) else []
    codes = [suffix[1:] for suffix in reversed(suffixes)]
    return next(filter(stems.stemmer_name, codes), "en")


def _require_sentences(text: NamedLines, cutter: WordCutter) -> None:
    for number, line in enumerate(text.lines, 1):
        if len(line) > MAX_TOKENS and (words := len(cutter.folded(line))) > MAX_TOKENS:
            raise LimitError.at(
                text.name,
                number,
                f"it has {words:,} words, and the limit of TER, METEOR and RIBES is"
                f" {MAX_TOKENS:,}; put one sentence on each line, or use --metrics bleu,chrf",
            )
