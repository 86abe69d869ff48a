"""Moses's own n-best lists, against smtdb's after importing the same moses.ini."""

from collections import defaultdict
from contextlib import closing

import pytest

import smtdb
from smtdb.store.database import Store
from smtdb.translation import moses_nbest

SAMPLE = 4  # wide searches are slow, so tests take every fourth input; the benchmark takes all


def parse(line):
    """The sentence's number, the text, each feature's scores, the total, and the segmentation."""
    number, text, listed, total, *segments = (field.strip() for field in line.split("|||"))
    features = {}
    for word in listed.split():
        if word.endswith("="):
            scores = features[word] = []
        else:
            scores.append(float(word))
    return int(number), text, features, float(total), " ".join(segments).split()


def flat(features, total):
    return [*(score for scores in features.values() for score in scores), total]


def as_printed(values):
    """Moses prints six digits, so a total below −1000 has only two decimal places."""
    return pytest.approx(values, abs=1e-3, rel=5e-6)


def least(total):
    return total - max(1e-3, 5e-6 * abs(total))


def half_open(span):
    ends = span.split("-")
    return int(ends[0]), int(ends[-1]) + 1


def imported(shared, folder, system):
    reference, path = shared / "reference", folder / "m.db"
    smtdb.import_file(path, reference / f"{system}.ini")
    lists = defaultdict(list)
    for line in (reference / f"{system}.nbest").read_text("utf-8").splitlines():
        number, *entry = parse(line)
        lists[number].append(entry)
    with closing(Store(path)) as store:
        nbest_format = moses_nbest.load(store, system)
    return path, (reference / "input.de").read_text("utf-8").splitlines(), lists, nbest_format


@pytest.fixture(scope="module")
def phrase_system(shared, tmp_path_factory):
    return imported(shared, tmp_path_factory.mktemp("phrase"), "phrase")


def test_each_of_mosess_phrase_derivations_has_its_features_and_total(phrase_system):
    path, inputs, lists, nbest_format = phrase_system
    with smtdb.open(path) as model:
        for number, source in enumerate(inputs):
            for text, features, total, segments in lists[number][::9]:  # the best and the last
                words, steps = text.split(" "), []
                for segment in segments:
                    span, target_span = map(half_open, segment.split("="))
                    steps.append((*span, " ".join(words[slice(*target_span)])))
                scored = model.score_derivation(source, steps)
                assert scored.valid, scored.reason
                _, _, ours, our_total, _ = parse(*nbest_format.lines(0, [scored.translation]))
                assert list(ours) == list(features)
                assert flat(ours, our_total) == as_printed(flat(features, total))


def test_stack_search_scores_at_least_as_well_as_moses(phrase_system):
    path, inputs, lists, _ = phrase_system
    with smtdb.open(path) as model:
        found = list(model.translate_many(inputs[::SAMPLE], decoder="stack", beam=1000))
    as_good = [best.score >= least(lists[k * SAMPLE][0][2]) for k, [best] in enumerate(found)]
    assert sum(as_good) >= 0.99 * len(found)


def test_the_chart_gives_mosess_features_and_totals(shared, tmp_path):
    path, inputs, lists, nbest_format = imported(shared, tmp_path, "chart")
    with smtdb.open(path) as model:
        found = list(model.translate_many(inputs[::SAMPLE], beam=1000))
    as_good = same = 0
    for k, [best] in enumerate(found):
        text, features, total, _ = lists[k * SAMPLE][0]
        _, our_text, ours, our_total, _ = parse(*nbest_format.lines(k, [best]))
        as_good += our_total >= least(total)
        # Moses lists no derivation, but the same rules give the same four translation scores.
        if our_text == text and all(
            ours[name] == pytest.approx(features[name], abs=1e-3)
            for name in ("TranslationModel0=", "TranslationModel1=")
        ):
            same += 1
            assert list(ours) == list(features)
            assert flat(ours, our_total) == as_printed(flat(features, total))
    assert as_good >= 0.97 * len(found)
    assert same >= 0.8 * len(found)
