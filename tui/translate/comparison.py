"""Why one translation beats another, feature by feature."""

from collections.abc import Iterator, Mapping

from rich.text import Text

from smtdb.translation.results import Translation

from ..text import differences, padded, safe, short_name
from ..themes import MUTED
from ..widgets.sheet import hanging

_VISIBLE = 0.005  # a smaller share prints as 0.00


def shares(features: Mapping[str, float], weights: Mapping[str, float]) -> dict[str, float]:
    """Each feature's part of the score: weight × value."""
    return {name: weights.get(name, 0.0) * value + 0.0 for name, value in features.items()}


def _balance(amount: float, largest: float, half: int) -> Text:
    cells = max(1, round(abs(amount) / largest * half))
    left, right = ("━" * cells, "") if amount < 0 else ("", "━" * cells)
    return safe((left.rjust(half), "red"), ("│", MUTED), (right, "green"))


def breakdown(translation: Translation, weights: Mapping[str, float], width: int) -> Iterator[Text]:
    parts = shares(translation.features, weights)
    rows = {
        name: (translation.features[name], weights.get(name, 0.0), parts[name]) for name in parts
    }
    yield from _ledger(("value", "weight", "share"), rows, width)


def comparison(
    named: Mapping[str, Translation], weights: Mapping[str, float], width: int
) -> Iterator[Text]:
    """`named` holds two translations, under short names."""
    (high_name, high), (low_name, low) = sorted(named.items(), key=lambda item: -item[1].score)
    above, below = shares(high.features, weights), shares(low.features, weights)
    rows = {
        name: (above.get(name, 0.0), below.get(name, 0.0), above.get(name, 0) - below.get(name, 0))
        for name in above | below
    }
    yield _verdict(high_name, high.score - low.score, {name: row[2] for name, row in rows.items()})
    margin = max(map(len, named)) + 2
    for name, one, other, style in (
        (high_name, high, low, "green underline"),
        (low_name, low, high, "red underline"),
    ):
        words = differences(one.tokens, other.tokens, style)
        yield from hanging(safe((name.ljust(margin), MUTED)), words, width)
    yield from _ledger((high_name, low_name, "lead"), rows, width)


def _verdict(winner: str, margin: float, leads: Mapping[str, float]) -> Text:
    if margin < _VISIBLE or not leads:
        return safe(("They score the same.", "bold"))
    best, worst = max(leads, key=leads.__getitem__), min(leads, key=leads.__getitem__)
    sentence = safe(
        (f"{winner.capitalize()} wins by {margin:.2f}", "bold"),
        ", mostly on ",
        (f"{short_name(best)} ({leads[best]:+.2f})", "green"),
    )
    if leads[worst] <= -_VISIBLE:
        return safe(sentence, ", despite ", (f"{short_name(worst)} ({leads[worst]:+.2f})", "red"))
    return sentence


def _ledger(
    headings: tuple[str, str, str], rows: Mapping[str, tuple[float, float, float]], width: int
) -> Iterator[Text]:
    """The features whose last figure matters, the largest first."""
    names = sorted((n for n in rows if abs(rows[n][2]) >= _VISIBLE), key=lambda n: -abs(rows[n][2]))
    if not names:
        return
    margin = max(len("feature"), *(len(short_name(name)) for name in names))
    half = max(2, min((width - margin - 27) // 2, 20))
    yield safe(("feature".ljust(margin) + "".join(f"{h:>8}" for h in headings), f"bold {MUTED}"))
    for name in names:
        first, second, last = rows[name]
        yield safe(
            padded(short_name(name), margin),
            f"{first:8.2f}{second:8.2f}",
            (f"{last:+8.2f}  ", "bold"),
            _balance(last, abs(rows[names[0]][2]), half),
        )
