"""Trees of the text to translate, for grammars whose source side has labels."""

from collections.abc import Iterable, Iterator
from itertools import tee
from os import PathLike

from smtdb.errors import OptionError
from smtdb.formats.trees import trees_of
from smtdb.grammar.trees import Tree, binarized
from smtdb.translation.translator import Translator


def with_trees(
    translator: Translator, lines: Iterable[str], path: str | PathLike[str]
) -> Iterator[tuple[str, Tree]]:
    """Each line with its tree, binarised as the training trees were."""
    if translator.system != "chart":
        raise OptionError("--trees is for --decoder chart")
    direction = translator.resources.models["chart"][0].details.get("binarize", "none")
    tokens_of = translator.resources.pipeline.source_tokens
    lines, again = tee(lines)
    trees = trees_of(path, (" ".join(tokens_of(line)) for line in again))
    for tree, line in zip(trees, lines, strict=True):
        yield line, binarized(tree, direction)
