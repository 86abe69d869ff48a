"""What the phrases job and the rules job share."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from smtdb.errors import ModelError
from smtdb.phrases.bitext import Bitext
from smtdb.phrases.counting import Pruning
from smtdb.phrases.engine import Extractor, Resources, Tally
from smtdb.phrases.spans import MAX_YIELD
from smtdb.store.alignment import load_links
from smtdb.store.jobs import Job
from smtdb.training.context import Context


def load_bitext(context: Context) -> Bitext:
    corpus = context.corpus
    links = load_links(context.store, corpus)
    if not len(links.source):
        raise ModelError(
            f"{context.store.path}: no two words are linked, so there is nothing to extract;"
            " add sentence pairs, or align again"
        )
    return Bitext(corpus.source, corpus.target, links)


def resources(context: Context) -> Resources:
    return Resources(context.workers, context.options.memory_bytes, context.progress)


@contextmanager
def counted(
    context: Context,
    job: Job,
    extractor: Extractor,
    pruning: Pruning | None = None,
    *,
    for_rows: bool = True,
) -> Iterator[Tally]:
    """Count all that the extractor finds, and give an account of it in the job's report."""
    with closing(Tally(extractor, resources(context))) as tally:
        tally.count(pruning or Pruning(), for_rows=for_rows)
        job.report |= {
            "sightings": tally.sightings,
            "rows": tally.totals.kept if for_rows else 0,
            "spilled_bytes": tally.spilled_bytes,
        }
        if tally.skipped:
            job.report["skipped_pairs"] = len(tally.skipped)
            context.progress.say(
                f"Sentence pairs skipped for yielding over {MAX_YIELD:,} {extractor.noun} each:"
                f" {len(tally.skipped):,}. The first is {context.corpus.ids[tally.skipped[0]]}."
                " Lower limits or denser links would take them in."
            )
        if not tally.totals.pairs:
            context.progress.say(f"No {extractor.noun} fit the links and the limits.")
        yield tally
