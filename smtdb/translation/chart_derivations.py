"""From a derivation's rules, top down, to a translation with its links and its target tree."""

from dataclasses import dataclass, field

from smtdb.arrays import Floats, Vocabulary
from smtdb.decode.chart.structures import BEGIN_BUNDLE, GLUE_BUNDLE
from smtdb.grammar import symbols
from smtdb.grammar.symbols import PLAIN, Gap
from smtdb.store.database import Row
from smtdb.store.options import LHS, LINKS, TARGET, TREE
from smtdb.translation.entries import parse_links
from smtdb.translation.results import Span, Step, Translation
from smtdb.translation.rule_rows import GLUE_LABEL
from smtdb.translation.sheet import Scoring, Sheet, Steps


@dataclass
class _Use:
    """One use of a rule."""

    number: int
    option: int
    source: str
    target: str
    row: Row
    span: Span
    values: Floats
    children: list["_Use"] = field(default_factory=list)  # in source order
    start: int = 0  # in the target
    length: int = 0
    tree: str = ""


def cell_span(sheet: Sheet, cell: int) -> Span:
    end, width = divmod(cell, sheet.problem.grammar.allowed.shape[1])
    return end - width if width else 0, end


def translation_of(
    sheet: Sheet, steps: Steps, number: int, scoring: Scoring, vocabulary: Vocabulary, unknown: int
) -> Translation:
    uses = _uses(sheet, steps, number)
    for use in reversed(uses):
        _measure(use)
    links = [link for use in uses for link in _place(use)]
    made = [
        Step(
            use.span,
            use.source,
            use.target,
            (use.start, use.start + use.length),
            float(use.values @ scoring.vector),
            scoring.named(use.values.tolist()),
            bool(sheet.rows.features[use.option, unknown]),
            use.row[LHS],
            tuple(child.number for child in use.children),
        )
        for use in uses
    ]
    total = steps.features[steps.options.starts[number] : steps.options.starts[number + 1]].sum(0)
    tokens = vocabulary.decode(steps.words.sentence(number))
    labelled = any(symbols.split_labels(label)[1] != PLAIN for label in sheet.problem.labels)
    is_one_piece = len(uses[0].children) == 1
    tree = uses[0].tree if is_one_piece else f"({GLUE_LABEL} {uses[0].tree})"
    return Translation(
        " ".join(tokens),
        float(total @ scoring.vector),
        scoring.named(total.tolist()),
        sorted(links),
        made,
        list(sheet.tokens),
        tokens,
        tree if labelled else None,
    )


def _uses(sheet: Sheet, steps: Steps, number: int) -> list[_Use]:
    """The empty start of the sentence is folded into the first glue rule, which becomes S → X."""
    uses: dict[int, _Use] = {}
    for step in range(steps.options.starts[number], steps.options.starts[number + 1]):
        option, parent = int(steps.options.words[step]), uses.get(int(steps.parents[step]))
        if parent and option == BEGIN_BUNDLE:
            parent.values = parent.values + steps.features[step]
            parent.source = parent.target = str(Gap(PLAIN, 1))
            continue
        (source, row), span = sheet.row(option), cell_span(sheet, int(steps.cells[step]))
        uses[step] = _Use(len(uses), option, source, row[TARGET], row, span, steps.features[step])
        if parent:
            parent.children.append(uses[step])
            parent.children.sort(key=lambda child: child.span)
    return list(uses.values())


def _measure(use: _Use) -> None:
    """Set a rule's length and tree, from its children's."""
    leaves = []
    for symbol in symbols.parse(use.target):
        child = use.children[symbol.number - 1] if isinstance(symbol, Gap) else None
        use.length += child.length if child else 1
        leaves.append(child.tree if child else symbols.tree_token(str(symbol)))
    if use.option == GLUE_BUNDLE:
        use.tree = " ".join(leaves)
    elif use.row[TREE]:
        use.tree = symbols.fill_tree(str(use.row[TREE]), leaves)
    else:
        label = symbols.tree_token(symbols.split_labels(use.row[LHS])[1])
        use.tree = f"({' '.join([label, *leaves])})"


def _place(use: _Use) -> list[tuple[int, int]]:
    """Tell a rule's children where their words start, and give the links of its own words."""
    sources: list[int | None] = []
    position = use.span[0]
    for symbol in symbols.parse(use.source):
        sources.append(None if isinstance(symbol, Gap) else position)
        position = (
            use.children[symbol.number - 1].span[1] if isinstance(symbol, Gap) else position + 1
        )
    targets: list[int | None] = []
    position = use.start
    for symbol in symbols.parse(use.target):
        targets.append(None if isinstance(symbol, Gap) else position)
        if isinstance(symbol, Gap):
            use.children[symbol.number - 1].start = position
        position += use.children[symbol.number - 1].length if isinstance(symbol, Gap) else 1
    inner = parse_links(use.row[LINKS], len(sources), len(targets))
    pairs = [(sources[i], targets[j]) for i, j in inner]
    return [(i, j) for i, j in pairs if i is not None and j is not None]
