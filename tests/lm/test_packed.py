import random
from contextlib import closing

import numpy as np
import pytest
from decode.plain_models import TARGET_WORDS, PlainLM
from lm.in_memory import pack

import smtdb
from smtdb.lm.ngrams import BEGIN
from smtdb.lm.paging import PAGE
from smtdb.store import lm, packed
from smtdb.store.database import Store
from smtdb.translation import texts


@pytest.mark.parametrize("seed", range(10))
def test_the_automaton_scores_as_back_off_does(seed):
    rng = random.Random(seed)
    plain = PlainLM.random(rng, 1 + seed % 5)
    model = pack(plain.ngrams())
    for _ in range(50):
        words, order = rng.choices(TARGET_WORDS, k=rng.randint(0, 8)), rng.randint(1, 5)
        expected = plain.sentence(words, order) / np.log(10)
        assert model.truncated(order).log10_sentence(words) == pytest.approx(expected, abs=1e-4)


@pytest.fixture
def paged(own_model, monkeypatch):
    """A model whose language model counts as too large to read at once."""
    monkeypatch.setattr(lm, "READ_AT_ONCE", 0)
    with closing(Store(own_model)) as store:
        yield store


def test_a_large_model_is_read_only_where_it_is_needed(starter_model, paged, monkeypatch):
    text = "Der Hund schläft im Garten."
    with smtdb.open(paged.path) as model:
        found = model.nbest(text, 5)
        present = model._resources.language.packed["main"].memory.pages.present
    assert 0 < present.sum() < len(present)
    monkeypatch.undo()
    with smtdb.open(starter_model) as model:
        assert model.nbest(text, 5) == found


@pytest.mark.parametrize(("field", "value"), [("state", 10**8), ("state", -1), ("score", np.nan)])
def test_cells_that_would_mislead_a_kernel_are_refused(paged, field, value):
    cells = lm.load(paged, "main").read_whole().copy()
    cells[field][1 + BEGIN] = value
    forge(paged, cells)
    with smtdb.open(paged.path) as model, pytest.raises(smtdb.Error, match="damaged"):
        model.translate("Der Hund schläft.")


@pytest.mark.parametrize("decoder", ["cube", "collins", "astar"])
def test_no_forged_link_leads_out_of_the_model_or_round_in_a_circle(paged, decoder):
    cells, rng = lm.load(paged, "main").read_whole().copy(), np.random.default_rng(1)
    cells["state"] = rng.integers(0, len(cells), len(cells))
    cells["key"][:-1] = rng.integers(-(2**31), 2**31, len(cells) - 1)
    forge(paged, cells)
    with smtdb.open(paged.path) as model:
        assert np.isfinite(model.translate("Der Hund", decoder=decoder).score)


def forge(store, cells):
    with store.writing():
        sums = packed.save(store, "lm/main/cells", cells.view("<i4"), PAGE * cells.itemsize)
        packed.save(store, "lm/main/sums", np.array(sums, np.uint32))


def test_a_sentence_starts_again_if_the_model_is_replaced_under_it(paged, monkeypatch):
    nbest, calls = texts.nbest, []

    def after_retraining(*arguments):
        if not calls:
            smtdb.train(paged.path, steps="lm", lm_order=2)
        calls.append(arguments)
        return nbest(*arguments)

    monkeypatch.setattr(texts, "nbest", after_retraining)
    with smtdb.open(paged.path) as model:
        first = model.translate("Der Hund schläft.")
        assert len(calls) == 2
        assert model.translate("Der Hund schläft.") == first
