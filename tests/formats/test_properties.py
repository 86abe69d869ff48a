"""Whatever the bytes, a reader gives pairs or an `smtdb.Error`."""

import random

import pytest
from formats import fuzzing


@pytest.mark.parametrize("parser", fuzzing.PARSERS)
def test_damaged_files_raise_only_our_errors(tmp_path, parser):
    outcomes = fuzzing.fuzz(parser, random.Random(7), tmp_path, rounds=120)
    assert outcomes.crashes == {}
    assert outcomes.read > 0
    assert outcomes.refused > 0 or parser == "text"
