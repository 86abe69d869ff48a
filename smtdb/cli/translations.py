"""Printing translations: as text, as JSON, in Moses's n-best format, or as a tree."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from smtdb.api.model import Model
from smtdb.cli.output import for_terminal, print_json, printable, say
from smtdb.formats.links import format_links
from smtdb.translation.results import Forced, SearchCounts, Step, Translation

if TYPE_CHECKING:
    from rich.tree import Tree


class Printer:
    def __init__(self, model: Model, output_format: str) -> None:
        self._model, self._format, self._line = model, output_format, 0

    def print(
        self, source: str, translations: list[Translation], counts: SearchCounts | None = None
    ) -> None:
        if self._format == "json":
            report = {"source": source, "translations": list(map(as_json, translations))}
            print_json(report | {"counts": asdict(counts)} if counts else report)
        elif self._format == "tree":
            _draw(translations)
        else:
            print("\n".join(self._lines(translations)), flush=True)
        if counts and self._format != "json":
            say(", ".join(f"{number:,} {what}" for what, number in asdict(counts).items()))
        self._line += 1

    def _lines(self, translations: list[Translation]) -> Sequence[str]:
        if self._format == "text":
            return [for_terminal(translation.text) for translation in translations]
        return self._model.moses_nbest(self._line, translations)


def as_json(translation: Translation) -> dict[str, Any]:
    report = {
        "text": translation.text,
        "score": translation.score,
        "features": translation.features,
        "links": format_links(translation.links),
        "steps": [_step_as_json(step) for step in translation.steps],
        "source_tokens": translation.source_tokens,
        "tokens": translation.tokens,
    }
    return report if translation.tree is None else report | {"tree": translation.tree}


def _step_as_json(step: Step) -> dict[str, Any]:
    of_rules = () if step.lhs else ("lhs", "children")
    return {name: value for name, value in vars(step).items() if name not in of_rules}


def print_forced(forced: Forced, output_format: str) -> None:
    if output_format == "json":
        reference = forced.reference and as_json(forced.reference)
        print_json(vars(forced) | {"best": as_json(forced.best), "reference": reference})
    else:
        print(printable(f"{forced.verdict}: {forced.reason}"), flush=True)


def _draw(translations: list[Translation]) -> None:
    from rich.console import Console
    from rich.text import Text
    from rich.tree import Tree

    for translation in translations:
        title = (printable(translation.text), "bold"), (f"  {translation.score:.2f}", "dim")
        root, steps = Tree(Text.assemble(*title)), translation.steps
        inner = {child for step in steps for child in step.children}
        waiting = [(root, number) for number in reversed(range(len(steps))) if number not in inner]
        while waiting:
            parent, number = waiting.pop()
            branch = _branch(parent, steps[number])
            waiting += [(branch, child) for child in reversed(steps[number].children)]
        Console().print(root)
        if translation.tree:
            print(printable(translation.tree))


def _branch(parent: "Tree", step: Step) -> "Tree":
    from rich.text import Text

    if step.features.get("glue"):
        return parent  # glue only sets pieces side by side
    return parent.add(
        Text.assemble(
            (f"{printable(step.lhs)} → " if step.lhs else "", "magenta"),
            (printable(step.source), "cyan"),
            " | ",
            (printable(step.target), "green"),
            (f"  {step.span[0]}-{step.span[1]}  {step.score:.2f}", "dim"),
        )
    )
