"""A rough forecast of the disk that training needs, so that a shortage is told before the work."""

import shutil
import tempfile
from collections.abc import Collection
from pathlib import Path

from smtdb.training.options import TrainOptions

# For each target token, on Multi30k and Hansards with the default limits.
_ALIGN_BYTES = 20
_NGRAM_BYTES = 35  # for each order above the first
_PHRASE_BYTES = 140  # for each word of --max-phrase-length
_SUFFIX_ARRAY_BYTES = 30
_RULE_BYTES = {"best": 900, "moses": 5500}
_TEMPORARY_SHARE = 0.7  # of a table of pairs: spilled counts, and the sorting of its index
_WORTH_SAYING = 10**9


def remarks(model: Path, tokens: int, steps: Collection[str], options: TrainOptions) -> list[str]:
    is_table = options.phrase_method != "suffix-array"
    rates = {
        "align": _ALIGN_BYTES,
        "phrases": _PHRASE_BYTES * options.max_phrase_length if is_table else _SUFFIX_ARRAY_BYTES,
        "rules": _RULE_BYTES[options.preset],
        "lm": _NGRAM_BYTES * max(options.lm_order - 1, 1),
    }
    sizes = {step: rate * tokens for step, rate in rates.items() if step in steps}
    # A job's rows are in SQLite's log and in the file at once, while they are copied over.
    final, log = sum(sizes.values()), max(sizes.values(), default=0)
    temporary = int(_TEMPORARY_SHARE * max(sizes.get("phrases", 0), sizes.get("rules", 0)))
    own, spare = model.resolve().parent, Path(tempfile.gettempdir())
    needs = {own: final + log}
    if own.stat().st_dev != spare.stat().st_dev:
        needs[spare] = temporary

    said = []
    if final >= _WORTH_SAYING:
        said.append(f"The model will grow by about {_size(final)}, with a log of {_size(log)}.")
    for folder, need in needs.items():
        if need > (free := shutil.disk_usage(folder).free):
            move = "train in" if folder == own else "set TMPDIR to"
            said.append(
                f"Warning: training needs about {_size(need)} in {folder}, which has {_size(free)}"
                f" free. Free some, {move} another folder, or lower --max-phrase-length."
            )
    return said


def _size(count: int) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:,.0f} MB"
