"""What the metrics and the judges found, in words and figures."""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from smtdb.metrics.judgements import Contest, Judgements

from ..text import counted, differences, meter, padded, safe
from ..themes import MUTED
from ..widgets.sheet import hanging, notice
from .systems import Trial

_METRICS = {"bleu": "BLEU", "chrf": "chrF", "ter": "TER ↓"}
_SIGNIFICANT = 0.05
COLOURS = ("blue", "magenta")  # of systems A and B


def _chance(p_value: float) -> Text:
    figure = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    is_real = p_value < _SIGNIFICANT
    return safe(
        (f"{figure}, significant", "green") if is_real else (f"{figure}, may be chance", MUTED)
    )


def scores(trial: Trial, width: int) -> Iterator[Text]:
    evaluations = list(trial.evaluations.values())
    for metric, label in _METRICS.items():
        line = safe((f"{label:<6}", "bold"))
        for letter, colour, evaluation in zip("AB", COLOURS, evaluations, strict=False):
            line = safe(line, (f"  {letter} ", colour), f"{evaluation.scores[metric]:5.1f}")
        if test := evaluations[-1].comparisons.get(metric):
            interval = f" [{test.low:+.1f}, {test.high:+.1f}]".ljust(17)
            line = safe(
                line, f"  {test.difference:+5.1f}", (interval, MUTED), _chance(test.p_value)
            )
        yield line


def sentence(trial: Trial, line: int, width: int) -> Iterator[Text]:
    """Two outputs are marked where they differ; one alone, where it leaves the reference."""
    outputs = [lines[line].split(" ") for lines in trial.outputs.values()]
    others = outputs[::-1] if len(outputs) == 2 else [trial.references[line].split(" ")]
    yield from hanging(safe(("src  ", MUTED)), safe(trial.sources[line]), width)
    yield from hanging(safe(("ref  ", MUTED)), safe(trial.references[line]), width)
    for letter, colour, output, other in zip("AB", COLOURS, outputs, others, strict=False):
        words = differences(output, other, f"{colour} underline")
        yield from hanging(safe((f"{letter}    ", colour)), words, width)


def judgements(found: Judgements, width: int) -> Iterator[Text]:
    if not found.ratings and not found.contests:
        yield notice(
            "Nothing has been judged yet. Press r to run a test set, and then v to judge it."
        )
    if found.ratings:
        margin = max(6, *(cell_len(safe(rating.system).plain) for rating in found.ratings)) + 2
        yield safe((f"{'system':<{margin}}{'adequacy':<17}{'fluency':<17}", f"bold {MUTED}"))
    for rating in found.ratings:
        means = (
            safe(" " * 17) if mean is None else safe(meter(mean / 5, 10), f" {mean:.2f}  ")
            for mean in (rating.adequacy, rating.fluency)
        )
        yield safe(
            padded(rating.system, margin), *means, (counted(rating.ratings, "rating"), MUTED)
        )
    pair = None
    for contest in found.contests:
        if pair != (contest.system_a, contest.system_b):
            pair = contest.system_a, contest.system_b
            yield safe()
            yield safe(
                (pair[0], "bold blue"),
                " against ",
                (pair[1], "bold magenta"),
                ("  sentences won, and a sign test", MUTED),
            )
        yield _contest(contest)


def _contest(contest: Contest) -> Text:
    return safe(
        f"{contest.criterion:<12}",
        (f"{contest.wins_a:>4}", "blue"),
        " : ",
        (f"{contest.wins_b:<4}", "magenta"),
        (f"{counted(contest.ties, 'tie'):<11}", MUTED),
        _chance(contest.p_value),
    )
