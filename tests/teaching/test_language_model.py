"""The automaton that is updated in place, against backing off through the rows of `ngrams`."""

import random

import pytest
from store import tiny_model

import smtdb
from smtdb.store import lm
from smtdb.store.database import Store
from smtdb.teaching import ngrams
from smtdb.translation.lm_updates import updated

WORDS = ["the", "house", "is", "small", "dog", "i", "have", "seen", *(f"w{k}" for k in range(400))]
PRUNED = """\\data\\
ngram 1=6
ngram 2=2
ngram 3=1

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.3
-1\t</s>
-0.7\tthe\t-0.2
-0.9\thouse
-0.9\tis

\\2-grams:
-0.2\t<s> the\t-0.1
-0.4\tthe house

\\3-grams:
-0.1\t<s> the house

\\end\\
"""


def plain_score(store, tokens):
    rows = {
        g: (p, b) for g, p, b in store.rows("SELECT ngram, log10_prob, log10_backoff FROM ngrams")
    }

    def score(words):
        if " ".join(words) in rows:
            return rows[" ".join(words)][0]
        return rows.get(" ".join(words[:-1]), (0, 0))[1] + score(words[1:])

    words = ["<s>", *(token if token in rows else "<unk>" for token in tokens), "</s>"]
    return sum(score(words[:end]) for end in range(2, len(words) + 1))


def sentence(chance):
    return [
        chance.choice(WORDS[: chance.choice([8, 12, 408])]) for _ in range(chance.randint(1, 14))
    ]


def teach(store, tokens, sign=1):
    with store.writing():
        ngrams.catch_up(store)
        ngrams.count(store, [tokens], sign)


@pytest.fixture
def store(tiny_path):
    store = Store(tiny_path)
    yield store
    store.close()


@pytest.mark.parametrize("order", [1, 3, 5])
def test_search_reads_the_numbers_that_sql_shows(tmp_path, order, monkeypatch):
    monkeypatch.setattr("smtdb.lm.growing._LEAST_ROOM", 64)
    tiny_model.train(tmp_path / "m.db", steps="align,lm", lm_order=order)
    store, chance = Store(tmp_path / "m.db"), random.Random(order)
    model, taught = lm.load(store, "main"), []
    for step in range(130):  # enough to outgrow the spare room
        taught.append(sentence(chance))
        teach(store, taught[-1])
        if step == 20:
            teach(store, taught.pop(3), -1)
        model = updated(store, "main", model)
        if step % 10 == 0:
            tokens = chance.choice(taught)[1:] + sentence(chance) + taught[-1]
            fresh = updated(store, "main", lm.load(store, "main"))
            assert model.log10_sentence(tokens) == pytest.approx(plain_score(store, tokens), 1e-5)
            assert model.log10_sentence(tokens) == fresh.log10_sentence(tokens)
    assert list(lm.problems(store)) == []
    store.close()


def test_a_pruned_model_gains_the_contexts_that_it_lacked(tmp_path):
    (tmp_path / "m.arpa").write_text(PRUNED)
    smtdb.import_file(tmp_path / "m.db", tmp_path / "m.arpa")
    store, tokens = Store(tmp_path / "m.db"), ["the", "house", "is", "tiny"]
    teach(store, tokens)
    [name] = lm.names(store)
    model = updated(store, name, lm.load(store, name))
    for each in (tokens, tokens[1:], tokens[::-1], tokens * 2):
        assert model.log10_sentence(each) == pytest.approx(plain_score(store, each), 1e-5)
    store.close()


def test_the_formula_by_hand(store):
    query = "SELECT log10_prob FROM ngrams WHERE ngram = ?"
    trained = 10 ** store.value(query, ["the house"])
    teach(store, ["the", "house", "the", "dog"])
    share = ngrams.SHARE / (2 + ngrams.DOUBT)  # once, of the two times that `the` was taught
    assert 10 ** store.value(query, ["the house"]) == pytest.approx(trained + (1 - trained) * share)


def test_a_model_that_is_being_searched_never_changes(store):
    model = lm.load(store, "main")
    assert updated(store, "main", model) is model
    teach(store, ["the", "tiny", "house"])
    model = updated(store, "main", model)
    assert updated(store, "main", model) is model
    model.read_whole()
    in_use = model.cells[1:].view("u1")  # as a decoder holds it, without the model
    before = in_use.tobytes()
    for k in range(4):
        teach(store, ["the", f"w{k}"])
        model = updated(store, "main", model)
    assert in_use.tobytes() == before


def test_two_copies_take_turns_once_nobody_reads_them(store):
    model, addresses = lm.load(store, "main"), []
    for k in range(6):
        teach(store, ["the", f"w{k}"])
        model = updated(store, "main", model)
        addresses.append(model.cells.ctypes.data)
    assert addresses == addresses[:2] * 3
