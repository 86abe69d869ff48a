"""`smtdb train`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import smtdb
from smtdb.cli.output import ModelPath
from smtdb.training import options as choices


def _panel(title: str) -> Any:
    def option(help: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=title)

    return option


_corpus, _recipe, _align = _panel("Corpus"), _panel("Recipe"), _panel("Word alignment")
_phrases, _rules = _panel("Phrases"), _panel("Rules")
_lm, _machine = _panel("Language model"), _panel("Resources")


def _one_of(names: tuple[str, ...]) -> str:
    return f"One of {', '.join(names)}."


def command(
    context: typer.Context,
    model: ModelPath,
    corpus: Annotated[
        list[Path] | None,
        typer.Argument(
            help="Two line-aligned files, or files or folders that hold both sides: TSV, CSV, xlsx,"
            " JSON Lines, `source ||| target`, TMX, XLIFF, PO."
        ),
    ] = None,
    source_lang: Annotated[str | None, _corpus("The code of the language to read.")] = None,
    target_lang: Annotated[str | None, _corpus("The code of the language to write.")] = None,
    columns: Annotated[
        str | None, _corpus("Source and target columns, by name or from 1.", metavar="A,B")
    ] = None,
    encoding: Annotated[str | None, _corpus("The files' encoding, if they do not show it.")] = None,
    tokenized: Annotated[
        bool | None, _corpus("Split at spaces and change nothing.", "--tokenized")
    ] = None,
    steps: Annotated[str, _recipe(f"Any of {', '.join(choices.STEPS)}.")] = "align,phrases,lm",
    preset: Annotated[str, _recipe("best, or moses for Moses's default recipe.")] = "best",
    neural: Annotated[
        bool | None, _recipe("Train the two neural features: with best, from 50,000 words on.")
    ] = None,
    dev: Annotated[
        tuple[Path, Path] | None, _recipe("Tune on these afterwards.", metavar="SOURCE REFERENCE")
    ] = None,
    aligner: Annotated[str, _align(_one_of(choices.ALIGNERS))] = "best",
    iterations: Annotated[int | None, _align("EM iterations of the last stage.")] = None,
    no_null: Annotated[bool, _align("Leave out the NULL word.", "--no-null")] = False,
    symmetrize: Annotated[str | None, _align(_one_of(choices.SYMMETRIZATIONS))] = None,
    alignments: Annotated[Path | None, _align("Use these links; train no aligner.")] = None,
    max_phrase_length: Annotated[int, _phrases("Words a side.")] = 7,
    phrase_method: Annotated[str, _phrases(_one_of(choices.PHRASE_METHODS))] = "extract",
    sample_size: Annotated[
        int | None, _phrases("Occurrences of a phrase that the suffix array reads; 0 for all.")
    ] = None,
    smoothing: Annotated[str | None, _phrases(_one_of(choices.SMOOTHINGS))] = None,
    reordering_sigma: Annotated[
        float | None, _phrases("Add this times p(orientation) to each orientation's count.")
    ] = None,
    no_reordering: Annotated[
        bool, _phrases("Learn no lexicalised reordering.", "--no-reordering")
    ] = False,
    table_name: Annotated[str, _phrases("Keep this table beside those of other names.")] = "main",
    max_gaps: Annotated[int | None, _rules("Gaps in a rule: 2 unless told.")] = None,
    max_rule_words: Annotated[int | None, _rules("Words a side: 5 unless told.")] = None,
    max_rule_span: Annotated[int | None, _rules("Words covered: 15 unless told.")] = None,
    min_gap_words: Annotated[int | None, _rules("Source words under the smallest gap.")] = None,
    max_rule_symbols: Annotated[int | None, _rules("Source words and gaps together.")] = None,
    adjacent_gaps: Annotated[bool | None, _rules("Let source gaps touch.")] = None,
    min_rule_sentences: Annotated[
        int | None, _rules("Drop rules with gaps seen in fewer sentence pairs; 1 keeps all.")
    ] = None,
    min_rule_count: Annotated[float | None, _rules("Drop rarer rules with gaps.")] = None,
    source_trees: Annotated[Path | None, _rules("Penn brackets or CoNLL-U.")] = None,
    target_trees: Annotated[Path | None, _rules("Penn brackets or CoNLL-U.")] = None,
    binarize: Annotated[str, _rules(_one_of(choices.BINARIZATIONS))] = "none",
    keep_structure: Annotated[
        bool, _rules("Rules keep the target tree inside them.", "--keep-structure")
    ] = False,
    lm_order: Annotated[int, _lm("The longest n-gram.")] = 5,
    lm_text: Annotated[
        list[Path] | None, _lm("Target-language text for one more model. May be repeated.")
    ] = None,
    threads: Annotated[int | None, _machine("All cores unless told.")] = None,
    scheduler: Annotated[
        str | None, _machine("Run the jobs on a Dask cluster.", metavar="ADDRESS")
    ] = None,
    memory: Annotated[str, _machine("Work spills to disk past this.", metavar="SIZE")] = "4G",
    seed: Annotated[int, _machine("The same seed gives the same model.")] = 1,
) -> None:
    """Store a corpus, and run the training jobs on all that the model holds."""
    from smtdb.cli.display import progress_display

    options = {k: v for k, v in context.params.items() if k not in ("model", "corpus")}
    with progress_display() as progress:
        smtdb.train(
            model,
            *corpus or (),
            progress=progress,
            **options | {"lm_text": lm_text or (), "dev": dev or ()},
        )
