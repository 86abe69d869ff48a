"""What keeps lessons alive when training or an import makes tables anew.

Taught pairs are in the corpus, so training counts them by itself.
"""

from smtdb.store import settings as model_settings
from smtdb.store import taught, taught_lexicon, taught_ngrams, taught_totals
from smtdb.store.database import Store
from smtdb.store.taught import Lesson

_TRAINED = "lessons_trained"  # for each step, the last lesson that it has learnt from
_UNDONE = "lessons_undone"  # how many were undone after training had learnt from them


def settings(store: Store) -> dict[str, int]:
    """What a job depends on beside its options, so that `train` runs again after such an undo."""
    undone = model_settings.get(store, _UNDONE)
    return {_UNDONE: undone} if undone else {}


def after(store: Store, step: str, links_were_given: bool = False) -> None:
    """Call it at the end of each job, inside its transaction."""
    if not taught.exist(store):
        return
    from smtdb.teaching.teacher import Teacher

    if step != "import":
        trained = model_settings.get(store, _TRAINED, {})
        model_settings.put(store, _TRAINED, trained | {step: taught.last_id(store)})
    if step == "align":
        taught_totals.forget(store, taught_lexicon.OWNER)
        if links_were_given:
            taught.adopt_links(store)
        else:
            for lesson in taught.history(store):
                taught.put_links(store, lesson)
    Teacher(store).catch_up()


def has_learnt(store: Store, step: str, lesson: Lesson) -> bool:
    return bool(lesson.id <= model_settings.get(store, _TRAINED, {}).get(step, 0))


def note_undo(store: Store, lesson: Lesson) -> None:
    if any(has_learnt(store, step, lesson) for step in model_settings.get(store, _TRAINED, {})):
        model_settings.put(store, _UNDONE, model_settings.get(store, _UNDONE, 0) + 1)
        taught_ngrams.outdate_corpus_model(store)
