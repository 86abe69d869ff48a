"""Names for the tables and language models that come from files."""

import re
from collections.abc import Container
from itertools import count
from pathlib import Path

from smtdb.training.options import FilePath


def after_file(path: FilePath) -> str:
    """`data/news.2020.en.gz` gives `news-2020`."""
    unpacked = re.sub(r"\.(gz|bz2|xz|zip)$", "", Path(path).name, flags=re.IGNORECASE)
    return cleaned(Path(unpacked).stem)


def cleaned(text: str) -> str:
    return re.sub(r"[^\w-]+", "-", text).strip("-") or "unnamed"


def unused(name: str, taken: Container[str]) -> str:
    """The name itself, or else the first of `name-2`, `name-3`, ... that is free."""
    numbered = (name if number == 1 else f"{name}-{number}" for number in count(1))
    return next(candidate for candidate in numbered if candidate not in taken)
