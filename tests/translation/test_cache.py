import random

from smtdb.translation.cache import Cache


def test_it_is_right_and_bounded_and_keeps_what_is_asked_for_often():
    cache, fetched, chance = Cache(100, len), [], random.Random(1)

    def fetch(keys):
        fetched.extend(keys)
        return {key: list(key) for key in keys}

    for _ in range(500):
        keys = ["often", *(str(chance.randrange(1000)) for _ in range(5)), "often"]
        found = cache.having(keys, fetch)
        assert ["".join(found[key]) for key in keys] == keys
        assert len(found) <= 50
    assert fetched.count("often") == 1
