"""Raw text on its way to the decoder and back. Here a word list plays the decoder."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtdb
from smtdb.store.database import Store
from smtdb.text.protected import codes_in
from smtdb.translation.text import load_pipeline

GERMAN = ["Da rennt ein Hund, und die Katze auch.", "Wir essen das Essen in Berlin."]
ENGLISH = ["There a dog runs, and the cat too.", "We eat the food in Berlin."]
WORDS = {"ein": "a", "Hund": "dog", "rennt": "runs", "die": "the", "Katze": "cat", "und": "and"}


@pytest.fixture(scope="module")
def pipeline_of(tmp_path_factory):
    stores = []

    def train(source, target, **options):
        folder = tmp_path_factory.mktemp("text")
        for name, lines in (("a.src", source), ("a.tgt", target)):
            (folder / name).write_text("\n".join(lines), encoding="utf-8")
        smtdb.train(folder / "m.db", folder / "a.src", folder / "a.tgt", steps="corpus", **options)
        stores.append(Store(folder / "m.db"))
        return load_pipeline(stores[-1])

    yield train
    for store in stores:
        store.close()


@pytest.fixture(scope="module")
def pipeline(pipeline_of):
    return pipeline_of(GERMAN, ENGLISH)


def translate(pipeline, text, words=WORDS, order=list):
    segments, outputs = pipeline.segments(text), []
    for segment in segments:
        positions = order(range(len(segment.tokens)))
        tokens = [words.get(segment.tokens[i], segment.tokens[i]) for i in positions]
        outputs.append((tokens, [(i, j) for j, i in enumerate(positions)]))
    return pipeline.join(text, segments, outputs)


def backwards(positions):
    return list(positions)[::-1]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Ein Hund rennt.", "ein Hund rennt ."),
        ('"Berlin! Die Katze"', '" Berlin ! die Katze "'),
        ("ein hund in BERLIN", "ein Hund in Berlin"),
        ("Da essen Essen", "Da essen Essen"),
        ("Unbekannt ist Neu", "Unbekannt ist Neu"),
    ],
)
def test_truecasing(pipeline, text, tokens):
    assert pipeline.source_tokens(text) == tokens.split(" ")


@pytest.mark.parametrize(
    ("text", "translation"),
    [
        ("Ein Hund rennt.", "A dog runs."),
        ("ein hund rennt .", "a dog runs."),
        ("EIN HUND RENNT UND %s!", "A DOG RUNS AND %s!"),
        ('"Ein Hund", (die Katze): 3,5 und 1 000.', '"A dog", (the cat): 3,5 and 1 000.'),
        ("Ein Hund.  Die Katze!\n\n  Ein Hund", "A dog. The cat!\n\n  A dog"),
        ('Ein <a href="x y">Hund</a>, <i>die</i> Katze', 'A <a href="x y">dog</a>, <i>the</i> cat'),
        ("<b>Ein Hund.</b> Die Katze<br/>rennt", "<b>A dog.</b> The cat<br/>runs"),
        ("Hund/Katze: f(x), C++ und %dms", "Dog/cat: f(x), C++ and %dms"),
        ("Ein '%s' und www.a.org/Hund.", "A '%s' and www.a.org/Hund."),
        ("iPhone und Hund", "iPhone and dog"),
    ],
)
def test_capitals_and_spaces_come_back(pipeline, text, translation):
    assert translate(pipeline, text) == translation


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. J. Smith of the U.S. Army came.", "He left!", "Why?"],
        ["Am 3. Mai kam er, z.B. Otto.", "Das war 1990.", '"Gut."', "Ende"],
        ['"Halt!" rief er.', "(Wirklich.)", "Ja."],
        ["Il dit « Non ! »", "Elle part."],
        ["犬です。", "「猫！」と言う。", "はい"],
    ],
)
def test_paragraphs_split_into_sentences(pipeline, sentences):
    text = ("" if "犬" in sentences[0] else " ").join(sentences)
    found = ["".join(segment.written) for segment in pipeline.segments(text)]
    assert found == [sentence.replace(" ", "") for sentence in sentences]


def test_reordering_leaves_tags_nested_and_unnamed_placeholders_in_order(pipeline):
    assert translate(pipeline, "%s und %d", order=backwards) == "%s and %d"
    assert translate(pipeline, "{a} und {b}", order=backwards) == "{b} and {a}"
    assert translate(pipeline, "die <b>Katze</b> rennt", order=backwards) == "runs <b>cat</b> the"


def test_a_stray_placeholder_is_dropped_and_a_lost_one_restored(pipeline):
    segments = pipeline.segments("Hund %d")
    assert pipeline.join("Hund %d", segments, [(["dog", "%s"], [(0, 0)])]) == "Dog %d"


@given(
    st.lists(st.sampled_from(["Hund", "%s", "{a}", "<b>", "</b>", "12", ".", '"', "犬"])),
    st.randoms(),
)
def test_every_code_survives_any_order(pipeline, words, random):
    text = " ".join(words)
    result = translate(pipeline, text, order=lambda places: random.sample(places, len(places)))
    assert sorted(codes_in(result)) == sorted(codes_in(text))


@given(st.text(st.characters(exclude_characters="\n")))
def test_any_line_gives_one_line(pipeline, line):
    assert len(translate(pipeline, line).splitlines()) <= 1


@pytest.mark.parametrize(
    ("lines", "sentence"),
    [
        (
            ["Quoi\u00a0? Il dit\u00a0: «\u00a0oui\u00a0» ici"],
            "Il dit\u00a0: «\u00a0l'eau\u00a0»\u00a0?",
        ),
        (["Er sagt „ja“ zu 5 % hier"], "Sie sagt „nein“, zu 7 %."),
        (["He is"], "The dogs' owner isn't “here”, (he's \"out\") at $5."),
        (["Hola"], "¿Qué tal, amigo?"),
        (["犬です。"], "私は3月に「東京」へ行く。"),
    ],
)
def test_spacing_follows_the_corpus(pipeline_of, lines, sentence):
    pipeline = pipeline_of(["a"], lines)
    assert pipeline.target_text(pipeline.target_tokens(sentence)) == sentence


def test_a_corpus_without_capitals_gets_none(pipeline_of):
    assert translate(pipeline_of(GERMAN, ["a dog.", "a cat."]), "Ein Hund") == "a dog"


def test_turkish_capitals(pipeline_of):
    pipeline = pipeline_of(["a"], ["İyi, çok iyi."], target_lang="tr")
    assert pipeline.target_tokens("İyi") == ["iyi"]
    assert pipeline.target_text(["iyi"]) == "İyi"


@pytest.mark.parametrize(("stored", "given"), [("NFC", "NFD"), ("NFD", "NFC")])
def test_tokenized_input_finds_the_corpus_accents_and_keeps_its_own(pipeline_of, stored, given):
    door, unknown = unicodedata.normalize(stored, "Tür"), unicodedata.normalize(given, "Café.")
    pipeline = pipeline_of([door], ["door"], tokenized=True)
    text = unicodedata.normalize(given, "Tür  Café.")
    assert translate(pipeline, text, {door: "door"}) == f"door {unknown}"


def test_real_text_comes_back_as_it_was_written(pipeline_of, shared):
    german, english = (
        (shared / f"data/multi30k/raw/dev.{code}").read_text(encoding="utf-8").split("\n")[:-1]
        for code in ("de", "en")
    )
    for lines in (german, english):
        pipeline = pipeline_of(lines, lines)
        same = sum(pipeline.target_text(pipeline.target_tokens(line)) == line for line in lines)
        assert same > 0.97 * len(lines)
