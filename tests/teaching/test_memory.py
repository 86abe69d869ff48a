import json
import random
from fractions import Fraction

from store import tiny_model

import smtdb


def likeness(one, other):
    row = list(range(len(other) + 1))
    for i, word in enumerate(one, 1):
        above, row = row, [i]
        for j, theirs in enumerate(other):
            row.append(min(above[j] + (word != theirs), above[j + 1] + 1, row[j] + 1))
    return 1 - Fraction(row[-1], max(len(one), len(other)))


def test_the_matches_are_those_of_comparing_every_sentence(tmp_path, write):
    chance = random.Random(1)
    sentences = [chance.choices("abcdefghäö犬", k=chance.randint(1, 9)) for _ in range(700)]
    stored = sentences[:680]
    files = write("m.de", *map(" ".join, stored)), write("m.en", *(f"t{k}" for k in range(680)))
    smtdb.train(tmp_path / "m.db", *files, tokenized=True, steps="corpus")
    with smtdb.open(tmp_path / "m.db") as model:
        for asked in sentences[670:]:
            ranked = sorted(
                ((likeness(s, asked), id) for id, s in enumerate(stored, 1)), reverse=True
            )
            wanted = [
                (int(100 * share), id) for share, id in ranked[:4] if share >= Fraction(3, 10)
            ]
            found = model.matches(" ".join(asked), 4, least=30)
            assert [(match.percent, match.id) for match in found] == wanted
            for match in found:
                assert " ".join(run.asked for run in match.differences).split() == asked
                assert (
                    " ".join(run.stored for run in match.differences).split()
                    == stored[match.id - 1]
                )


def test_the_memory_follows_lessons_and_corpora(tiny, write):
    def best():
        return [(m.percent, m.target, m.taught) for m in tiny.matches("das haus ist winzig", 1)]

    assert best() == [(75, "the house is old", False)]
    tiny.teach("das haus ist winzig", "the house is tiny")
    tiny.teach("das haus ist winzig", "the house is tiny")
    assert [m.percent for m in tiny.matches("das haus ist winzig", 2)] == [100, 75]
    assert best() == [(100, "the house is tiny", True)]
    files = write("a.de", "das haus ist winzig"), write("a.en", "the house is wee")
    tiny.unteach(1)
    tiny.unteach(2)
    assert best() == [(75, "the house is old", False)]
    smtdb.train(tiny.path, *files, steps="corpus")
    assert best() == [(100, "the house is wee", False)]
    assert tiny.matches("") == tiny.matches("nichts davon", least=0) == []


def test_each_phrase_names_the_pairs_that_it_came_from(tiny):
    lesson = tiny.teach("das haus ist winzig", "the house is tiny")
    origins = tiny.origins(tiny.translate("winzig xyz schläft"), limit=9)
    ids = {origin.step.source: [example.id for example in origin.examples] for origin in origins}
    sleeping = [k for k, pair in enumerate(tiny_model.PAIRS, 1) if "schläft" in pair[0]]
    assert ids == {"winzig": [lesson.sentence_id], "xyz": [], "schläft": sleeping}


def test_the_command(cli, tiny_path):
    shown = cli("memory", tiny_path, "der kater ist klein", "--limit", "1").out
    assert shown == " 75%  der [-garten-]{+kater+} ist klein\n      the garden is small  (pair 5)\n"
    [match] = json.loads(cli("memory", tiny_path, "犬 は", "--format", "json").out)
    assert (match["percent"], match["target"]) == (66, "the dog is small")
    out = cli("memory", tiny_path, "schläft", "--origins").out
    assert out.split("\n")[1:3] == [
        "       6  der hund ‹schläft›",
        "          the dog ‹is sleeping›",
    ]
    assert "\x1b" not in cli("memory", tiny_path, "[bold] =1+1").out
    assert cli("memory", tiny_path, "x", "--least", "101").code == 2
