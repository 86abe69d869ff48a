"""The align step: from `sentence_pairs` to `lexicon` and `alignments`."""

import hashlib
from typing import Any

from smtdb.errors import ModelError
from smtdb.formats.lines import read_lines
from smtdb.store import alignment
from smtdb.store.jobs import Job
from smtdb.training import given_links
from smtdb.training.context import Context


def settings(context: Context) -> dict[str, Any]:
    options = context.options
    if options.alignments is None:
        raise ModelError("the aligners arrive at 09:30; give --alignments")
    digest = hashlib.sha256()
    for line in read_lines(options.alignments):
        digest.update(f"{line}\n".encode())
    return {"alignments": digest.hexdigest()}


def run(context: Context, job: Job) -> None:
    store, corpus = context.store, context.corpus
    alignment.clear(store)
    assert context.options.alignments is not None
    alignment.add_links(
        store, corpus.ids, given_links.read(context.options.alignments, store, corpus)
    )
