from smtdb.lm import packing
from smtdb.lm.packed import PackedLM
from smtdb.lm.paging import PAGE


def pack(ngrams):
    """A packed model whose pages are fetched on demand, with no file behind it."""
    cells = packing.pack(ngrams)
    return PackedLM.paged(
        ngrams.vocabulary,
        len(ngrams.orders),
        len(cells) // PAGE,
        lambda first, end: cells[first * PAGE : end * PAGE],
    )
