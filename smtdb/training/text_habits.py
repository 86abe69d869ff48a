"""Learning a raw corpus's capitals and spaces, and tokenising it by them."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from smtdb.progress import Task
from smtdb.store import corpus_writer, settings, text_habits
from smtdb.store.database import Store
from smtdb.text.spacing import count_gaps
from smtdb.text.tokenizer import tokenize
from smtdb.text.truecaser import FormCounter, Truecaser, folded
from smtdb.training.staging import Staged
from smtdb.translation.raw_text import stored_truecaser

_SIDES = ("source", "target")
_FORMS_IN_MEMORY = 300_000
_SPACING_SAMPLE = 5000  # sentences of each corpus

Tokenizer = Callable[[str], str]


def learn(store: Store, corpora: Sequence[Staged], task: Task) -> tuple[Tokenizer, Tokenizer]:
    """Add to the model's counts, and give what now turns each side's text into its tokens."""
    _count_forms(store, corpora, task)
    for corpus in corpora:
        targets = (e.target[:2000] for batch in corpus.batches() for e in batch if not e.skipped)
        text_habits.add_gaps(store, count_gaps(islice(targets, _SPACING_SAMPLE)))
    first_forms = text_habits.first_forms(store, "target")
    lead = sum(-count if form[0].islower() else count for form, count in first_forms)
    settings.put(store, "target_capitals", lead > 0)
    source, target = (stored_truecaser(store, side) for side in _SIDES)
    # New counts can change a word's usual form, and one corpus must have one spelling.
    corpus_writer.revise_tokens(store, "source", partial(_recased, source))
    corpus_writer.revise_tokens(store, "target", partial(_recased, target))
    return partial(_tokens, source), partial(_tokens, target)


def _count_forms(store: Store, corpora: Sequence[Staged], task: Task) -> None:
    counters = source, target = FormCounter(), FormCounter()

    def save() -> None:
        for side, counter in zip(_SIDES, counters, strict=True):
            text_habits.add_forms(store, side, ((folded(f.text), *f) for f in counter.drain()))

    for batch in (batch for corpus in corpora for batch in corpus.batches()):
        for entry in batch:
            if not entry.skipped:
                source.add(tokenize(entry.source))
                target.add(tokenize(entry.target))
        if len(source) + len(target) > _FORMS_IN_MEMORY:
            save()
        task.advance(len(batch))
    save()


def _tokens(truecaser: Truecaser, text: str) -> str:
    return " ".join(truecaser.truecase_first(tokenize(text)))


def _recased(truecaser: Truecaser, tokens: str) -> str:
    return " ".join(truecaser.truecase_first(tokens.split(" ")))
