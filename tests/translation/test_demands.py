"""The glossary binds every decoder."""

import pytest

from smtdb.translation.options import DECODERS


@pytest.mark.parametrize("decoder", DECODERS)
class TestEveryDecoder:
    def test_a_term_is_used(self, tiny, decoder):
        tiny.add_term("haus", "manor house")
        found = tiny.nbest("das haus ist klein", 5, decoder=decoder)
        assert found[0].text == "the manor house is small"
        assert all("manor house" in translation.text for translation in found)

    def test_a_term_of_several_words_is_not_cut(self, tiny, decoder):
        tiny.add_term("haus ist xyz", "HQ")
        for found in tiny.nbest("das haus ist xyz ist klein", 5, decoder=decoder):
            assert "HQ" in found.tokens
            assert not {"house", "xyz"} & set(found.tokens)

    def test_a_banned_word_is_not(self, tiny, decoder):
        tiny.add_term("klein", "small", banned=True)
        assert tiny.translate("das haus ist klein", decoder=decoder).text == "the house is little"
        assert tiny.translate("小さい", decoder=decoder).text == "small"

    def test_nor_is_a_wording_that_two_rows_would_spell(self, tiny, decoder):
        tiny.add_term("", "house is", banned=True)
        found = tiny.nbest("das haus ist klein", 5, decoder=decoder)
        assert found
        assert not any("house is" in translation.text for translation in found)
