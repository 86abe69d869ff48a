import unicodedata

import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from smtdb.text.protected import is_protected
from smtdb.text.tokenizer import token_spans, tokenize
from smtdb.text.tokens import joined_tokens, split_tokens

AWKWARD = st.lists(
    st.sampled_from([*"ab Z1.,'’-<>/{}%$&;:\"\u0301\u00a0\u00ad犬น้", "000", "www.", "<b>", "'s"]),
    max_size=25,
).map("".join)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Ein Hund rennt.", "Ein Hund rennt ."),
        ("(„Wirklich?!“) Ja...", "( „ Wirklich ? ! “ ) Ja ..."),
        ("The man's T-shirt isn't O'Brien’s.", "The man 's T-shirt isn 't O'Brien ’s ."),
        ("L'homme qu'il voit aujourd'hui", "L' homme qu' il voit aujourd'hui"),
        ("z.B. my_file.txt, mp3 und 3,5kg", "z.B . my_file.txt , mp3 und 3,5kg"),
        ("50% of $5; 100%ig", "50 % of $ 5 ; 100 % ig"),
        ("私は3月にNYへ行く。", "私 は 3 月 に NY へ 行 く 。"),
        ("나는 학교에 간다.", "나는 학교에 간다 ."),
        ("मैं हिन्दी बोलता हूँ।", "मैं हिन्दी बोलता हूँ ।"),
        ("น้ำดี", "น้ำ ดี"),
        ("می\u200cخواهم، نه", "می\u200cخواهم ، نه"),
        ("Mu\u0308l\u00adler\u00a0a\u2028b\x07c\ufeff", "Müller a b c"),
        ("👨\u200d👩\u200d👧👍🏽", "👨\u200d👩\u200d👧 👍🏽"),
    ],
)
def test_tokens(text, tokens):
    assert tokenize(text) == tokens.split(" ")


@pytest.mark.parametrize(
    "piece",
    [
        *["%s", "%-5.2f", "%1$s", "%(name)s", "%lld", "%%", "%1", "%@", "%{n}", "$HOME", "${a}"],
        *["{}", "{0}", "{name:>10}", "{{ user.name }}", "{n, plural, one {# x} other {# xs}}"],
        *["<b>", "</b>", "<br />", '<a href="x y" hidden>', "&nbsp;", "\\n", "--dry-run"],
        *["https://a.org/b_(c)?d=1&e=%20", "www.a.org", "a.b@c.org", "/usr/bin/env"],
        *["42", "-1,234.50", "1 000 000", "10:30", "2024-01-02", "٣٫١٤"],
    ],
)
def test_a_protected_piece_is_one_token(piece):
    tokens = tokenize(f"See ({piece}), or {piece}.")
    token = piece.replace(" ", "␣")
    assert tokens == ["See", "(", token, ")", ",", "or", token, "."]
    assert [each for each in tokens if is_protected(each)] == [token, token]


@given(st.text() | AWKWARD)
def test_nothing_visible_is_lost_and_no_token_holds_a_space(text):
    def visible(string):
        return regex.sub(r"[\s\p{Cc}\p{Cf}␣]", "", unicodedata.normalize("NFD", string))

    tokens = tokenize(text)
    assert sorted(visible("".join(tokens))) == sorted(visible(text))
    assert split_tokens(" ".join(tokens)) == tokens


@given(st.text() | AWKWARD)
def test_the_cached_path_cuts_where_the_plain_one_does(text):
    assert tokenize(text) == tokenize(text + " %")[:-1]
    assert len(tokenize(text)) == len(token_spans(text))


@given(st.text("aéZ1語นकि้\u0301\u093c .-", min_size=1))
def test_a_mark_never_leaves_its_word(text):
    for start, _ in token_spans(text):
        if unicodedata.category(text[start]).startswith("M"):
            assert start == 0 or text[start - 1] == " "


@given(st.text("ab \t\u00a0\u2028\x0c\x85"))
def test_tokenized_text_splits_at_spaces_and_tabs_alone(text):
    expected = [token for token in text.replace("\t", " ").split(" ") if token]
    assert split_tokens(text) == expected
    assert joined_tokens(text) == " ".join(expected)
