import io

import pytest
from exchange.toy import ARPA
from hypothesis import given
from hypothesis import strategies as st
from lm.in_memory import pack

import smtdb
from smtdb.formats.arpa import read_arpa, write_arpa
from smtdb.formats.moses_tokens import escape, escape_for_arpa, unescape
from smtdb.lm.ngrams import spelling

ODD = [
    "<s>",
    "</s>",
    "<unk>",
    "<UNK>",
    "[X]",
    "[",
    "]",
    "|",
    "|||",
    "\\",
    "&#x007C;",
    "&",
    "a",
    "\xa0",
]
tokens = st.lists(st.sampled_from(ODD), min_size=1, max_size=3).map("".join)


def read(text, **options):
    notes = []
    return pack(read_arpa(text.split("\n"), "x.arpa", notes.append, **options)), notes


def test_a_sentence_backs_off_as_the_format_defines():
    model, notes = read(ARPA)
    assert notes == []
    assert model.log10_sentence(["the", "house"]) == pytest.approx(-0.2 - 0.1 - 0.4)
    assert model.log10_sentence(["the", "home"]) == pytest.approx(-0.2 - (0.05 + 0.25 + 0.9) - 1)
    assert model.log10_sentence(["cat"]) == pytest.approx(-(0.5 + 2) - 1)


@pytest.mark.parametrize(
    "text",
    [
        ARPA.replace("\t", " "),
        ARPA.replace("\n", " \r\n"),
        ARPA.replace("ngram 1=", "ngram  1=     "),
        ARPA.replace("<unk>", "<UNK>"),
        ARPA.replace("-99", "-inf"),
        "Made by some toolkit.\n" + ARPA + "A last remark.",
    ],
)
def test_other_toolkits_layouts_give_the_same_model(text):
    sentence = ["the", "house", "cat", "home"]
    assert read(text)[0].log10_sentence(sentence) == read(ARPA)[0].log10_sentence(sentence)


def test_a_lower_order_drops_the_longer_ngrams_and_their_backoffs():
    model, _ = read(ARPA, order=2)
    assert model.log10_sentence(["the", "house"]) == pytest.approx(-0.2 - 0.3 - 0.4)
    assert model.log10_sentence(["the", "home"]) == pytest.approx(-0.2 - (0.25 + 0.9) - 1)


def test_without_unk_an_unknown_word_gets_kenlms_score():
    model, [note] = read(ARPA.replace("1=6", "1=5").replace("-2\t<unk>\n", ""))
    assert "<unk>" in note
    assert model.log10_sentence(["cat"]) == pytest.approx(-(0.5 + 100) - 1)


def test_without_an_end_marker_the_end_is_an_unknown_word():
    text = ARPA.replace("1=6", "1=5").replace("-1\t</s>\n", "")
    model, [note] = read(text, all_words=105)
    assert "</s>" in note
    assert model.log10_sentence(["home"]) == pytest.approx(-(0.5 + 0.9) - (2 + 2))


def test_an_ngram_is_found_although_its_suffix_was_pruned():
    model, _ = read(ARPA.replace("2=3", "2=2").replace("-0.3\tthe house\n", ""))
    assert model.log10_sentence(["the", "house"]) == pytest.approx(-0.2 - 0.1 - 0.4)
    assert model.log10_sentence(["home", "the", "house"]) == pytest.approx(
        -(0.5 + 0.9) - 0.6 - (0.25 + 0.7) - 0.4
    )


def test_the_first_of_two_listings_counts():
    model, [note] = read(ARPA.replace("3=1", "3=2").replace("\n\\end", "-3\t<s> the house\n\\end"))
    assert "1 repeats" in note
    assert model.log10_sentence(["the", "house"]) == pytest.approx(-0.7)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-0.3\tthe house", "-0.3\tthe", "line 17: expected a log10 probability, 2 words"),
        ("-0.3\tthe house", "-0,3\tthe house", "line 17: expected a log10"),
        ("-0.3\tthe house", "-0.3\tthe cat", "line 17: 'cat' is not among the 1-grams"),
        ("-0.3\tthe house", "0.3\tthe house", "line 17: 0.3 cannot be the logarithm"),
        ("-0.3\tthe house", "-0.3\tthe house\tnan", "line 17: nan cannot be"),
        ("2=3", "2=4", "line 20: the header promises 4 2-grams, but there are 3"),
        ("2=3", "4=3", "line 4: expected `ngram 2=COUNT`"),
        ("\\end\\", "", "but the file ends"),
        ("\\data\\", "iARPA\n\\data\\", "compile-lm"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(smtdb.Error, match=r"x\.arpa") as failure:
        read(ARPA.replace(old, new))
    assert message in str(failure.value)


@given(
    st.lists(tokens, min_size=1, max_size=6, unique=True),
    st.sampled_from([escape, escape_for_arpa]),
)
def test_any_token_survives_writing_and_reading(words, escaping):
    listed = [(word, -1.0, 0.0) for word in ["<unk>", "<s>", "</s>", *map(spelling, words)]]
    file = io.StringIO()
    write_arpa(file, [len(listed)], lambda n: listed if n == 1 else [], escaping)
    assert read(file.getvalue())[0].vocabulary == [word for word, _, _ in listed]


@given(st.lists(tokens, min_size=1, max_size=4).map(" ".join))
def test_escaped_text_has_none_of_mosess_syntax_and_comes_back(text):
    written = escape(text)
    assert unescape(written) == text
    assert "|" not in written
    for token in written.split(" "):
        assert token not in ("<s>", "</s>", "<unk>")
        assert not (token.startswith("[") and token.endswith("]"))


@pytest.mark.parametrize(
    "text", ["&apos;s", "&#124; &#91;", "[ a ]", "<b> & a<s>", "\\<s>", "a[0]"]
)
def test_what_the_formats_can_hold_is_unchanged(text):
    assert escape(text) == unescape(text) == text
