"""Each step of the paper's method against its definition, written out the slow way."""

from itertools import combinations

import numpy as np
import pytest

from analysis.structure.paper import segments as paper_segments
from analysis.structure.paper.clusters import kl_distances, split_in_two, spread
from analysis.structure.paper.segments import HALF_KERNEL, moving_average, novelty, pick_peaks


@pytest.mark.parametrize("length", [1, 2, 7, 50])
def test_the_causal_filter_is_equation_1(length):
    vectors = np.random.default_rng(length).random((30, 12))

    expected = [vectors[max(0, k - length + 1) : k + 1].mean(axis=0) for k in range(30)]

    np.testing.assert_allclose(moving_average(vectors, length, centred=False), expected)


def test_novelty_is_the_checkerboard_slid_along_the_cosine_matrix():
    vectors = np.random.default_rng(0).standard_normal((250, 12))
    lengths = np.linalg.norm(vectors, axis=1)
    matrix = vectors @ vectors.T / np.outer(lengths, lengths)
    rows, columns = np.mgrid[-HALF_KERNEL:HALF_KERNEL, -HALF_KERNEL:HALF_KERNEL] + 0.5
    kernel = np.sign(rows * columns) * np.exp(-(rows**2 + columns**2) / (2 * (HALF_KERNEL / 2) ** 2))
    kernel *= 4 / np.abs(kernel).sum()

    windows = [slice(k - HALF_KERNEL, k + HALF_KERNEL) for k in range(HALF_KERNEL, 250 - HALF_KERNEL)]
    expected = [np.sum(kernel * matrix[window, window]) for window in windows]

    np.testing.assert_allclose(novelty(vectors)[HALF_KERNEL:-HALF_KERNEL], expected)


def test_peaks_are_high_apart_and_away_from_the_ends():
    curve = np.zeros(100)
    curve[[3, 20, 25, 50, 51, 70, 97]] = [1, 0.8, 0.9, 0.7, 0.7, 0.02, 1]

    assert pick_peaks(curve, threshold=1, spacing=10).tolist() == [25, 50]


def test_only_the_strongest_peaks_of_an_endless_recording_are_kept(monkeypatch):
    monkeypatch.setattr(paper_segments, "MOST_BOUNDARIES", 2)
    curve = np.zeros(100)
    curve[[20, 40, 60, 80]] = [0.5, 0.8, 0.6, 0.9]

    assert pick_peaks(curve, threshold=1, spacing=10).tolist() == [40, 80]


def test_distance_is_the_papers_formula_averaged_over_both_directions():
    random = np.random.default_rng(0)
    segments = [random.normal(shift, scale, (400, 3)) for shift, scale in ((0, 1), (1, 2), (-1, 1.5))]

    def printed(zero, one):
        sigma0, sigma1, shift = np.cov(zero.T), np.cov(one.T), one.mean(axis=0) - zero.mean(axis=0)
        inverse, ratio = np.linalg.inv(sigma0), np.linalg.det(sigma0) / np.linalg.det(sigma1)
        return (np.log(ratio) + np.trace(inverse @ sigma1) + shift @ inverse @ shift - 3) / 2

    expected = [[(printed(a, b) + printed(b, a)) / 2 for a in segments] for b in segments]

    # The ridge on the covariances accounts for the tolerance.
    np.testing.assert_allclose(kl_distances(segments), expected, rtol=0.06, atol=1e-9)


def merge_cost(linkage, these, those):
    squared = np.sum((these[:, None] - those) ** 2, axis=2)
    weight = len(these) * len(those) / (len(these) + len(those))
    added_variance = weight * np.sum((these.mean(axis=0) - those.mean(axis=0)) ** 2)
    return {"average": squared.mean(), "complete": squared.max(), "ward": added_variance}[linkage]


@pytest.mark.parametrize("linkage", ["average", "complete", "ward"])
@pytest.mark.parametrize("seed", range(8))
def test_clustering_merges_the_cheapest_pair_until_two_remain(linkage, seed):
    points = np.random.default_rng(seed).random((2 + seed, 2))
    clusters = [[index] for index in range(len(points))]
    while len(clusters) > 2:
        a, b = min(combinations(clusters, 2), key=lambda p: merge_cost(linkage, points[p[0]], points[p[1]]))
        clusters = [cluster for cluster in clusters if cluster not in (a, b)] + [sorted(a + b)]

    found = split_in_two(np.sum((points[:, None] - points) ** 2, axis=2), linkage)

    assert [members.tolist() for members in found] == sorted(clusters)


def test_one_segment_alone_is_looser_than_any_pair():
    distances = 1e6 * (1 - np.eye(3))

    assert spread(distances, np.array([0])) > spread(distances, np.array([1, 2])) == 1e6
