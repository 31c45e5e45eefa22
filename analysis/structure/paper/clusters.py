"""The paper's summary step: segments as Gaussians, KL distances, and clustering to two."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from analysis.structure.paper.segments import Doubles, Indices

Linkage = Literal["average", "complete", "ward"]

_RIDGE = 0.01  # of the song's mean variance, added to each covariance so that it can be inverted


def kl_distances(segments: Sequence[Doubles]) -> Doubles:
    """Fit a Gaussian to each segment, shaped (frames, dimensions), and compare them all in pairs.

    Returns shape (n, n): the mean of the KL divergence in both directions, in nats. Clustering needs a
    symmetric distance, and in that mean the formula's determinants cancel.
    """
    dimensions = segments[0].shape[1]
    ridge = (_RIDGE * np.concatenate(segments).var(axis=0).mean() + 1e-12) * np.eye(dimensions)
    means = np.array([segment.mean(axis=0) for segment in segments])
    covariances = np.array([np.cov(segment, rowvar=False, bias=True) + ridge for segment in segments])
    precisions = np.linalg.inv(covariances)
    traces = precisions.reshape(len(segments), -1) @ covariances.reshape(len(segments), -1).T
    shifts = [
        np.sum((means - mean) @ precision * (means - mean), axis=1)
        for mean, precision in zip(means, precisions, strict=True)
    ]
    one_way = (traces + np.array(shifts) - dimensions) / 2
    distances = np.maximum((one_way + one_way.T) / 2, 0)
    np.fill_diagonal(distances, 0)
    return np.asarray(distances)


def split_in_two(distances: Doubles, linkage: Linkage) -> tuple[Indices, Indices]:
    """Merge the nearest clusters until two remain, and return their members. Needs two items or more.

    Ward's rule takes squared distances, which is how a KL divergence grows with a shift of the mean.
    """
    from scipy.cluster import hierarchy

    pairs = distances[np.triu_indices(len(distances), 1)]
    merges = hierarchy.linkage(np.sqrt(pairs) if linkage == "ward" else pairs, linkage)
    cluster_of = hierarchy.cut_tree(merges, 2)[:, 0]
    with_first = cluster_of == cluster_of[0]
    return np.flatnonzero(with_first), np.flatnonzero(~with_first)


def spread(distances: Doubles, members: Indices) -> float:
    """The mean distance between two members. One segment alone repeats nothing, so it is never tight."""
    pairs = len(members) * (len(members) - 1)
    return float(distances[np.ix_(members, members)].sum() / pairs) if pairs else np.inf
