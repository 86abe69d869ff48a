"""What a helper process runs: see `translation/helpers.py`."""

import gc
import pickle
import sys
from contextlib import suppress

from smtdb.api.translating import Translating
from smtdb.errors import Error
from smtdb.translation.helpers import Lists


def serve() -> None:
    from smtdb.translation import texts

    gc.set_threshold(200_000, 20, 100)
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing printed is taken for an answer
    (path, options, nbest), first = pickle.load(requests)
    model, lines = Translating(path), [first]
    while True:
        lists: Lists = []
        with suppress(Error):
            for text, tree in lines:
                lists.append(model._run(texts.nbest, options, text, nbest, tree))
        answers.write(pickle.dumps(lists))
        answers.flush()
        lines = pickle.load(requests)
