from itertools import pairwise

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.structure.decoding import Weights, decode
from analysis.structure.model import SHIPPED, shipped_model
from analysis.structure.network import ROLES, log_probabilities


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(1, 900), st.integers(0, 99), st.floats(-12, 4))
def test_any_reading_is_covered_by_sections_in_order(count, seed, cut_level):
    random = np.random.default_rng(seed)
    roles = log_probabilities(random.normal(0, 3, (count, len(ROLES))))
    path = decode(roles, random.normal(cut_level, 2, (count, 3)), shipped_model().priors, Weights())
    assert (path[0].first, path[-1].end) == (0, count)
    assert all(first.first < first.end == second.first for first, second in pairwise(path))


def test_the_shipped_model_is_small():
    assert SHIPPED.stat().st_size < 5_000_000
