"""Reading `lexicon` whole."""

from collections.abc import Iterator
from itertools import chain

from smtdb.errors import ModelError
from smtdb.store.database import Row, Store

_NEGLIGIBLE = 1e-4
_TOLERANCE = 1e-3


def mutual(store: Store, least_product: float) -> Iterator[Row]:
    """Pairs of real words, with both probabilities."""
    return _rows(
        store,
        "SELECT source, target, p_target_given_source, p_source_given_target FROM lexicon"
        " WHERE p_target_given_source * p_source_given_target >= ?"
        " ORDER BY source, p_target_given_source * p_source_given_target DESC, target",
        least_product,
    )


def forward(store: Store) -> Iterator[Row]:
    """Each source word's translations, NULL's too, with t(target | source)."""
    return _rows(
        store,
        "SELECT source, target, p_target_given_source FROM lexicon WHERE p_target_given_source >= ?"
        " ORDER BY source, p_target_given_source DESC, target",
        _NEGLIGIBLE,
    )


def _rows(store: Store, query: str, least: float) -> Iterator[Row]:
    if not store.value("SELECT 1 FROM lexicon LIMIT 1"):
        raise ModelError(f"{store.path} has no lexicon; run `smtdb train` on it with --steps align")
    return chain.from_iterable(store.batches(query, [least]))


def problems(store: Store) -> Iterator[str]:
    for side, p in ("source", "p_target_given_source"), ("target", "p_source_given_target"):
        for word, total in store.rows(
            f"SELECT {side}, total({p}) FROM lexicon GROUP BY {side}"
            f" HAVING total({p}) > 1 + {_TOLERANCE} OR min({p}) < 0 LIMIT 5"
        ):
            yield f"lexicon: {p} of {word!r} is no distribution; it adds up to {total:.4g}"
