"""`smtdb evaluate translation`."""

import sys
from collections.abc import Iterable
from dataclasses import asdict, fields
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from smtdb.api.evaluating import evaluate
from smtdb.cli.output import FormatOption, ReportFormat, print_json, print_table, printable
from smtdb.metrics.options import METRICS, TOKENIZERS, EvaluateOptions
from smtdb.metrics.results import BleuParts, Comparison, Evaluation, ScoredSentence, UnknownWords
from smtdb.progress import SILENT

_TITLES = {"bleu": "BLEU", "chrf": "chrF", "ter": "TER", "meteor": "METEOR", "ribes": "RIBES"}
_SIGNIFICANT = 0.05


def command(
    context: typer.Context,
    output: Annotated[Path, typer.Argument(help="The translations, one a line; - is stdin.")],
    reference: Annotated[list[Path], typer.Argument(help="Correct translations, line for line.")],
    metrics: Annotated[
        str | None, Option(help=f"Any of {','.join(METRICS)}. All unless told.", metavar="LIST")
    ] = None,
    tokenized: Annotated[bool, Option("--tokenized", help="Score the tokens as given.")] = False,
    tokenizer: Annotated[
        str | None, Option(help=f"One of {', '.join(TOKENIZERS)}. By the script unless told.")
    ] = None,
    lowercase: Annotated[bool, Option("--lowercase", help="BLEU and chrF ignore case.")] = False,
    bleu_order: Annotated[int, Option(help="BLEU's longest n-gram.")] = 4,
    language: Annotated[str | None, Option(help="The language of METEOR's stemmer.")] = None,
    synonyms: Annotated[Path | None, Option(help="For METEOR: synonyms, a set a line.")] = None,
    sentences: Annotated[bool, Option("--sentences", help="Score each sentence too.")] = False,
    worst: Annotated[int, Option(help="Show the N worst, by the first metric.", metavar="N")] = 0,
    baseline: Annotated[
        Path | None, Option(help="Another system's output: test whether the two differ.")
    ] = None,
    samples: Annotated[int, Option(help="Resamples of the paired bootstrap.")] = 1000,
    seed: Annotated[int, Option(help="The same seed gives the same resamples.")] = 1,
    source: Annotated[Path | None, Option(help="The text that was translated.")] = None,
    model: Annotated[Path | None, Option(help="Count the source's words that it lacks.")] = None,
    encoding: Annotated[str | None, Option(help="The files' encoding, if not shown.")] = None,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Score translations by BLEU, chrF, TER, METEOR and RIBES."""
    from smtdb.cli.display import progress_display
    from smtdb.formats.lines import stream_lines

    options = {field.name: context.params[field.name] for field in fields(EvaluateOptions)}
    text = stream_lines(sys.stdin.buffer, "stdin", encoding) if str(output) == "-" else output
    with progress_display() as display:
        progress = display if sys.stderr.isatty() else SILENT
        others: dict[str, Any] = {"baseline": baseline, "source": source, "model": model}
        result = evaluate(text, *reference, progress=progress, **others, **options)
    if format is ReportFormat.json:
        print_json(_as_json(result, sentences))
    else:
        _print_report(result, sentences)


def _as_json(result: Evaluation, with_sentences: bool) -> dict[str, Any]:
    details = asdict(result)
    if not with_sentences:
        del details["sentences"]
    scores: dict[str, Any] = details.pop("scores")
    return scores | {key: value for key, value in details.items() if value}


def _print_report(result: Evaluation, with_sentences: bool) -> None:
    if with_sentences:
        rows = [[line, *_rounded(row.values())] for line, row in enumerate(result.sentences, 1)]
        print_table(["line", *(_TITLES[name] for name in result.scores)], rows)
    for name, score in result.scores.items():
        print(f"{_TITLES[name]:<7}{score:6.2f}   {result.signatures[name]}")
    if result.bleu_parts:
        _print_bleu_parts(result.bleu_parts)
    if result.comparisons:
        _print_comparisons(result.comparisons)
    if result.unknown_words:
        _print_unknown_words(result.unknown_words)
    for sentence in result.worst:
        _print_sentence(sentence)


def _rounded(scores: Iterable[float]) -> list[float]:
    return [round(score, 2) for score in scores]


def _print_bleu_parts(parts: BleuParts) -> None:
    precisions = "/".join(f"{precision:.1f}" for precision in parts.precisions)
    print(
        f"\nBLEU's precisions are {precisions}. Its brevity penalty is {parts.brevity_penalty:.3f}:"
        f" {parts.output_words:,} words for the reference's {parts.reference_words:,}."
    )


def _print_comparisons(comparisons: dict[str, Comparison]) -> None:
    rows = [
        [
            _TITLES[name],
            *_rounded([found.baseline, found.difference]),
            f"{found.low:+.2f} to {found.high:+.2f}",
            round(found.p_value, 4),
            _verdict(found),
        ]
        for name, found in comparisons.items()
    ]
    print_table(["metric", "baseline", "difference", "95% interval", "p", "the output is"], rows)


def _verdict(found: Comparison) -> str:
    if found.p_value >= _SIGNIFICANT:
        return "not clearly different"
    return "better" if found.wins > 0.5 else "worse"


def _print_unknown_words(unknown: UnknownWords) -> None:
    print(f"\nUnknown words: {unknown.rate:.2f}% ({unknown.count:,} of {unknown.tokens:,} tokens)")
    if unknown.commonest:
        print("  " + ", ".join(f"{printable(word)} ({n})" for word, n in unknown.commonest))


def _print_sentence(sentence: ScoredSentence) -> None:
    scores = ", ".join(f"{_TITLES[name]} {score:.2f}" for name, score in sentence.scores.items())
    print(f"\nLine {sentence.line}: {scores}")
    texts = [("source", sentence.source), ("output", sentence.output)]
    for label, text in texts + [("reference", text) for text in sentence.references]:
        if text is not None:
            print(f"  {label:<11}{printable(text)}")
