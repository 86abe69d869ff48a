"""Writing a language model as an ARPA file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from smtdb.formats.arpa import write_arpa
from smtdb.formats.moses_tokens import escape_for_arpa
from smtdb.formats.output import replacing
from smtdb.store import lm
from smtdb.store.database import Store
from smtdb.store.translation_models import MAIN


def export_arpa(
    store: Store, path: Path, name: str | None, escape: Callable[[str], str] = escape_for_arpa
) -> None:
    name = name or next(iter(lm.names(store)), MAIN)
    sizes = lm.sizes(store, name)
    with replacing(path) as file:
        write_arpa(file, sizes, partial(lm.rows, store, name), escape)
