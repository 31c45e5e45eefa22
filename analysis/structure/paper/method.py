"""Kim and Oh (2006), "Moving Average Filter for Automatic Music Segmentation & Summarization".

docs/methods/chorus-paper.md lists each choice that the paper leaves open.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from analysis.smoothing import moving_mean
from analysis.span import Span
from analysis.structure.paper.clusters import Linkage, kl_distances, split_in_two, spread
from analysis.structure.paper.features import DIMENSIONS, FRAME_S, Features
from analysis.structure.paper.segments import (
    FAINTEST_NOVELTY,
    Doubles,
    Indices,
    directions,
    moving_average,
    novelty,
    pick_peaks,
    reject_chance_peaks,
)
from analysis.structure.types import EVIDENCE_FRAMES, Evidence, Label, Section, Structure, group_name

VERSION = 2  # raise it whenever the same sound would get another result

_PEAK_SPACING = round(4.0 / FRAME_S)  # frames: half the kernel, which cannot tell closer changes apart
_FEWEST_TO_CLUSTER = 3  # segments: two that repeat, and one to differ from
_SHORTEST_SONG_S = (_FEWEST_TO_CLUSTER + 2) * _PEAK_SPACING * FRAME_S
_SILENT_POWER = 1e-6  # of the song's mean: 60 dB down
_EXCERPT_S = 40.0  # the length of the ring-back tones that the paper takes as true climaxes

_TOO_SHORT = "This is too short to have a chorus."
_TOO_STEADY = "The sound changes too seldom to tell a chorus from the rest."

_Role = tuple[Label, str]  # a segment's label, and a key that its group shares


@dataclass(frozen=True)
class Settings:
    """The defaults are the best that the benchmark finds for the paper's own recipe: chroma, filtered."""

    feature: Literal["chroma", "mfcc"] = "chroma"
    filter_s: float = 4.0  # length of the moving average; 0 for none
    peak_threshold: float = 0.5  # a boundary's novelty, in multiples of the song's mean novelty
    likeness_threshold: float = 0.25  # KL distance to an end segment, in multiples of the song's median
    linkage: Linkage = "ward"
    model_filtered: bool = False  # fit the Gaussians to the filtered frames
    level_chroma: bool = False  # scale each chroma frame to length 1 before the filter
    # Other readings of the paper, which the benchmark compares with these.
    centred_filter: bool = True
    drop: Literal["alike", "unlike"] = "alike"


DEFAULT_SETTINGS = Settings()


@dataclass(frozen=True)
class Segmentation:
    """The sound cut at its novelty peaks. Arrays have one row for each frame of the sound."""

    times: tuple[float, ...]  # seconds: the sound's start, each boundary, the sound's end
    cuts: Indices  # the first frame of each segment after the first
    power: Doubles
    unfiltered: Doubles
    filtered: Doubles
    novelty: Doubles


def find_structure(features: Features, audible: Span, settings: Settings = DEFAULT_SETTINGS) -> Structure:
    """Return sections that cover exactly `audible`, and its climax."""
    return summarise(segment(features, audible, settings), settings)


def explain(features: Features, audible: Span, settings: Settings = DEFAULT_SETTINGS) -> Evidence:
    """Return the similarity matrix, novelty and boundaries behind `find_structure`'s answer."""
    found = segment(features, audible, settings)
    count = len(found.filtered)
    rows = min(count, EVIDENCE_FRAMES)
    # Single frames are picked. Averaging them down to size would itself be the paper's filter.
    shown = directions(found.filtered[((np.arange(rows) + 0.5) * count / rows).astype(np.intp)])
    return Evidence(
        extent=audible,
        matrix=np.clip(shown @ shown.T, -1, 1).astype(np.float32),
        novelty=(found.novelty / max(found.novelty.max(), FAINTEST_NOVELTY)).astype(np.float32),
        boundaries=found.times[1:-1],
    )


def segment(features: Features, audible: Span, settings: Settings) -> Segmentation:
    """The paper's section 3.2: filter the frames of `audible`, and cut where their novelty peaks."""
    first = int(audible.start / FRAME_S)
    frames = slice(first, math.ceil(audible.end / FRAME_S))
    chroma = features.chroma[frames].astype(np.float64)
    if not len(chroma):
        chroma = unfiltered = np.zeros((1, DIMENSIONS))
    elif settings.feature == "chroma":
        unfiltered = directions(chroma) if settings.level_chroma else chroma
    else:
        unfiltered = features.mfcc[frames].astype(np.float64)
    filtered = moving_average(unfiltered, round(settings.filter_s / FRAME_S), centred=settings.centred_filter)
    curve = novelty(filtered)
    peaks = pick_peaks(curve, threshold=settings.peak_threshold, spacing=_PEAK_SPACING)
    cuts = reject_chance_peaks(peaks, unfiltered)
    times = (audible.start, *(round((first + int(cut)) * FRAME_S, 2) for cut in cuts), audible.end)
    return Segmentation(times, cuts, chroma.sum(axis=1), unfiltered, filtered, curve)


def summarise(found: Segmentation, settings: Settings) -> Structure:
    """The paper's section 3.3: cluster the segments, and take the longest of the tighter cluster."""
    roles = _roles(found, settings)
    groups = list(dict.fromkeys(key for _, key in roles))
    sections = tuple(
        Section(start, end, label, group_name(groups.index(key)))
        for (start, end), (label, key) in zip(pairwise(found.times), roles, strict=True)
    )
    choruses = [Span(section.start, section.end) for section in sections if section.label == "chorus"]
    if choruses:
        return Structure(sections, max(choruses, key=lambda span: span.length))
    too_short = found.times[-1] - found.times[0] < _SHORTEST_SONG_S
    return Structure(sections, _loudest_excerpt(found), note=_TOO_SHORT if too_short else _TOO_STEADY)


def _roles(found: Segmentation, settings: Settings) -> list[_Role]:
    if not len(found.cuts):
        return [("other", "whole")]
    inner = range(1, len(found.cuts))
    roles: list[_Role] = [("intro", "first"), *(("other", "middle") for _ in inner), ("outro", "last")]
    # Pauses are all alike, and would make the tightest cluster of all.
    quiet = np.split(found.power <= _SILENT_POWER * found.power.mean(), found.cuts)
    for position in inner:
        if quiet[position].mean() > 0.5:
            roles[position] = ("other", "pause")
    candidates = np.flatnonzero([key == "middle" for _, key in roles])
    if len(candidates) < _FEWEST_TO_CLUSTER:
        return roles

    distances = kl_distances(_frames_to_model(found, settings))
    for index in candidates:
        roles[index] = ("other", "first" if distances[index, 0] <= distances[index, -1] else "last")
    kept = _survivors(distances, candidates, settings)
    clusters = [kept[members] for members in split_in_two(distances[np.ix_(kept, kept)], settings.linkage)]
    tighter, looser = sorted(clusters, key=lambda members: spread(distances, members))
    for index in tighter:
        roles[index] = ("chorus", "tighter")
    for index in looser:
        roles[index] = ("verse", "looser")
    return roles


def _frames_to_model(found: Segmentation, settings: Settings) -> list[Doubles]:
    if not settings.model_filtered:
        return np.split(found.unfiltered, found.cuts)
    # Near a boundary the filter mixes in the neighbour. Those frames would dominate the covariance, and
    # segments would cluster by what lies next to them. The middle half of a segment always stays.
    mixed = math.ceil(settings.filter_s / FRAME_S / 2)
    segments = np.split(found.filtered, found.cuts)
    margins = [min(mixed, len(frames) // 4) for frames in segments]
    return [frames[margin : len(frames) - margin] for frames, margin in zip(segments, margins, strict=True)]


def _survivors(distances: Doubles, candidates: Indices, settings: Settings) -> Indices:
    """Drop the candidates that resemble the first or last segment, but leave enough to cluster."""
    typical = np.median(distances[np.triu_indices(len(distances), 1)])
    to_nearer_end = np.minimum(distances[candidates, 0], distances[candidates, -1])
    margin = to_nearer_end - settings.likeness_threshold * typical
    if settings.drop == "unlike":
        margin = -margin
    count = max(_FEWEST_TO_CLUSTER, int(np.sum(margin >= 0)))
    return np.sort(candidates[np.argsort(-margin, kind="stable")[:count]])


def _loudest_excerpt(found: Segmentation) -> Span:
    """The climax of a sound with no chorus, for which the paper has no rule."""
    start, end = found.times[0], found.times[-1]
    width = round(_EXCERPT_S / FRAME_S)
    if end - start <= _EXCERPT_S or len(found.power) <= width:
        return Span(start, end)
    loudest_s = start + int(moving_mean(found.power, width, behind=0)[: 1 - width].argmax()) * FRAME_S
    return Span(loudest_s, min(loudest_s + _EXCERPT_S, end))
