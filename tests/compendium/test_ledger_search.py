"""The search, on regions whose place is known and which random draws would miss."""

import numpy as np
import pytest

from reliability.compendium.ledger.search import find

NAMES = list("abcdefgh")
BOX, START = dict.fromkeys(NAMES, (0.01, 10)), dict.fromkeys(NAMES, 0.1)


def logs(settings):
    return np.log(np.broadcast_arrays(*np.atleast_1d(*(START | settings).values())))


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_where_thin_curved_sheets_meet(seed):
    rng = np.random.default_rng(seed)
    weights, hidden = rng.random((3, 8)), rng.uniform(0.05, 5, (8, 1))

    def margins(settings):
        gaps = (np.log(weights @ np.exp(logs(settings))) - np.log(weights @ hidden)) / 1e-6
        return np.vstack([1 - gaps, 1 + gaps])

    found = START | find(margins, START, BOX)
    assert weights @ list(found.values()) == pytest.approx((weights @ hidden).ravel(), 1e-6)
    assert all(0.0099 < x < 10.01 for x in found.values())


@pytest.mark.parametrize(("product", "possible"), [(0.99e8, True), (1.01e8, False)])
def test_it_reaches_a_corner_and_stays_in_the_box(product, possible):
    found = find(lambda settings: logs(settings).sum(axis=0)[None] - np.log(product), START, BOX)
    assert (found is not None) == possible


def test_it_moves_one_value_where_that_is_enough():
    assert list(find(lambda settings: logs(settings)[[3]], START, BOX)) == ["d"]
