"""Plots of how training went. Each is one query on the model."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import Container, Vertical
from textual.widgets import Static
from textual_plotext import PlotextPlot

from smtdb import Model
from smtdb.store.database import Row

from ..frame import app_of
from ..text import joined, safe, title
from ..widgets.sheet import notice
from ..widgets.tabs import Tabs

_HUES = ("blue", "yellow", "magenta", "green", "red", "cyan")
_ANSI = {"red": 1, "green": 2, "yellow": 3, "blue": 4, "magenta": 5, "cyan": 6}
_NOT_ALIGNED = "EM has not run. `smtdb train MODEL --steps align` runs it."


class Chart(NamedTuple):
    heading: str
    query: str  # gives series, x, y
    otherwise: str
    is_bars: bool = False
    is_logarithmic: bool = False


CHARTS = {
    "Perplexity": Chart(
        "Perplexity by EM iteration",
        "SELECT 'forward', step, forward_perplexity FROM alignment_iterations UNION ALL"
        " SELECT 'reverse', step, reverse_perplexity FROM alignment_iterations"
        " ORDER BY 2, 1",
        _NOT_ALIGNED,
        is_logarithmic=True,
    ),
    "t(e|f)": Chart(
        "t(e|f) by EM iteration",
        # The two words whose second translation is strongest: theirs is the closest race.
        "WITH last AS (SELECT source, target, p_target_given_source AS p, row_number() OVER"
        " (PARTITION BY source ORDER BY p_target_given_source DESC) AS place FROM lexicon_history"
        " WHERE step = (SELECT max(step) FROM lexicon_history))"
        " SELECT source || '→' || target, step, p_target_given_source"
        " FROM lexicon_history JOIN last USING (source, target) WHERE place <= 3 AND source IN"
        " (SELECT source FROM last ORDER BY place = 2 DESC, p DESC LIMIT 2)"
        " ORDER BY source, place, step",
        _NOT_ALIGNED,
    ),
    "Tuning": Chart(
        "BLEU on the development set, by round",
        "SELECT system || ', job ' || job_id, round, bleu FROM tuning_rounds"
        " ORDER BY job_id DESC, round",
        "The weights have not been tuned. Press u, or run `smtdb tune`.",
    ),
    "Lengths": Chart(
        "Phrase pairs by source words",
        "SELECT '', length(source) - length(replace(source, ' ', '')) + 1, count(*)"
        " FROM phrase_table GROUP BY 2",
        "phrase_table is empty. `smtdb train MODEL --steps phrases` fills it.",
        is_bars=True,
    ),
}


def _series(rows: Sequence[Row]) -> dict[str, tuple[list[float], list[float]]]:
    found: dict[str, tuple[list[float], list[float]]] = {}
    for name, x, y in rows:
        xs, ys = found.setdefault(name, ([], []))
        xs.append(x)
        ys.append(y)
    return dict(list(found.items())[: len(_HUES)])


class Figure(Vertical):
    """The legend is ours: plotext would read escape sequences in a word."""

    def __init__(self, chart: Chart) -> None:
        super().__init__(classes="box")
        self.chart, self.border_title = chart, title(chart.heading)
        self.plot, self.legend = PlotextPlot(), Static()
        self.plot.theme = "textual-clear"
        self.series: dict[str, tuple[list[float], list[float]]] = {}

    def compose(self) -> ComposeResult:
        yield self.legend
        yield self.plot

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self._draw())

    def show(self, rows: Sequence[Row]) -> None:
        self.series = _series(rows)
        self._draw()

    def fail(self, message: str) -> None:
        self.show([])
        self.legend.update(notice(message, is_error=True))

    def _draw(self) -> None:
        plt = self.plot.plt
        plt.clear_data()
        self.plot.display = bool(self.series)
        names = [
            safe(("━ ", hue), name) for hue, name in zip(_HUES, self.series, strict=False) if name
        ]
        self.legend.update(joined(names, "  ") if self.series else notice(self.chart.otherwise))
        for hue, (xs, ys) in zip(_HUES, self.series.values(), strict=False):
            red, green, blue = self.app.ansi_theme.ansi_colors[_ANSI[hue]]
            if self.chart.is_bars:
                plt.bar(xs, ys, color=(red, green, blue), width=0.6)
            else:
                plt.plot(
                    xs, list(map(self._height, ys)), color=(red, green, blue), marker="braille"
                )
        if self.series:
            every_x = sorted({x for xs, _ in self.series.values() for x in xs})
            plt.xticks(every_x[:: len(every_x) // 12 + 1])
            marks = self._marks([y for _, ys in self.series.values() for y in ys])
            plt.yticks(list(map(self._height, marks)), [f"{mark:,.10g}" for mark in marks])
            plt.ylim(self._height(marks[0]), self._height(marks[-1]))
        self.plot.refresh()

    def _height(self, y: float) -> float:
        return math.log10(max(y, 1.0)) if self.chart.is_logarithmic else y

    def _marks(self, ys: list[float]) -> list[float]:
        """A few round numbers that enclose the values."""
        low, high = self._height(0 if self.chart.is_bars else min(ys)), self._height(max(ys))
        if self.chart.is_logarithmic:
            return [10.0**power for power in range(math.floor(low), math.floor(high) + 2)]
        unit = 10.0 ** math.floor(math.log10(high - low or 1))
        step = next(unit * k for k in (0.2, 0.5, 1, 2) if high - low <= 5 * unit * k)
        return [k * step for k in range(math.floor(low / step), math.floor(high / step) + 2)]


class PlotsPane(Vertical):
    """All four where there is room, and one at a time where there is not."""

    def __init__(self) -> None:
        super().__init__()
        self.choice = Tabs(list(CHARTS), id="plot-choice")
        self.figures = {name: Figure(chart) for name, chart in CHARTS.items()}
        self._lane = app_of(self).lane(self)

    def compose(self) -> ComposeResult:
        yield self.choice
        yield Container(*self.figures.values(), id="figures")

    def on_mount(self) -> None:
        self.on_tabs_changed()

    def on_tabs_changed(self) -> None:
        for name, figure in self.figures.items():
            figure.set_class(name == self.choice.value, "-chosen")

    def reload(self, model: Model) -> None:
        self._lane.forget()
        for figure in self.figures.values():
            self._lane.queue(partial(model.sql, figure.chart.query), figure.show, figure.fail)
