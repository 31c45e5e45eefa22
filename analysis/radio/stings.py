"""Finds a station's sting, played over and over to fill a break, among what sounds like songs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.identify.spectrum import HOP_S
from analysis.radio.peaks import Peaks, StoredPeaks
from analysis.radio.playings import found_in, pairs_within
from analysis.radio.types import Segment

_SHORTEST_S, _LONGEST_S = 9.0, 21.0  # of a sting, with any pause after it. A song's loop is mostly shorter
_MOST_PLAYINGS = 4
_LONGEST_RUN_S = 70.0
_SHORTEST_LOOP_S = 1.5
_EXACT = 0.7  # of the strong peaks come again. A band that plays a passage again reaches about half
_AS_EXACT = 0.88  # of that share, at a shorter lag: the passage is itself a loop
_SLACK_S = 4.0


def without_stings(segments: Sequence[Segment], reels: StoredPeaks) -> list[Segment]:
    """Unnamed music beside talk becomes talk if it is nothing but one short recording, two to four times."""
    kept: list[Segment] = []
    for index, segment in enumerate(segments):
        is_beside_talk = any(each.label == "talk" for each in segments[max(0, index - 2) : index + 3])
        if segment.label == "music" and not segment.match and is_beside_talk and _is_sting(segment, reels):
            segment = replace(segment, label="talk")
        if kept and kept[-1].label == segment.label == "talk":
            segment = replace(kept.pop(), end=segment.end)
        kept.append(segment)
    return kept


def _is_sting(segment: Segment, reels: StoredPeaks) -> bool:
    if not 2 * _SHORTEST_S <= segment.length <= _LONGEST_RUN_S:
        return False
    peaks = reels.between(segment.start, segment.end)
    strong = peaks.where(peaks.strong)
    _, lags = pairs_within(strong, strong, round(_SHORTEST_LOOP_S / HOP_S), round(_LONGEST_S / HOP_S))
    if not len(lags):
        return False
    # Each lag's votes are weighed by how much of the segment it leaves room for.
    votes = np.convolve(np.bincount(lags), (1, 1, 1), "same")
    room = np.maximum(segment.length - np.arange(len(votes)) * HOP_S, _SHORTEST_S)
    shares = {int(lag): _share_again(strong, peaks, int(lag)) for lag in np.argsort(-votes / room)[:30]}
    best = max(shares.values())
    period_s = HOP_S * min(lag for lag, share in shares.items() if share >= _AS_EXACT * best)
    playings = round(segment.length / period_s)
    is_whole = 2 <= playings <= _MOST_PLAYINGS and abs(segment.length - playings * period_s) <= _SLACK_S
    return best >= _EXACT and period_s >= _SHORTEST_S and is_whole


def _share_again(strong: Peaks, peaks: Peaks, lag: int) -> float:
    early = strong.where(strong.frames + lag <= peaks.frames[-1])
    return float(found_in(early._replace(frames=early.frames + lag), peaks).sum() / (len(early.frames) + 1))
