"""Turns the odds of music into segments: the cheapest path, then fine edges, then silences."""

from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, runs_of
from analysis.radio.talk_features import TICKS_A_SECOND
from analysis.radio.types import Kind, Segment

Flags = NDArray[np.bool_]
_SECOND = TICKS_A_SECOND  # every position here is in ticks

_SUREST = 3.0  # log odds; one odd second must not outweigh many
_SWITCH = 9.0  # the price of a change, so talk inside a song needs six sure seconds
_SUNG_SWITCH, _SUNG_FAVOUR = 5.0, 0.5  # a few lines sung alone could not pay that twice
_SHORTEST_SONG = 20 * _SECOND  # anything shorter, in talk, is a jingle or a bed
_SHORTEST_SUNG = 6 * _SECOND
_SHORTEST_CUT_OFF = 8 * _SECOND
_BREATH_SHARE = 10 ** (-12 / 10)  # of the singer's usual power
_EDGE_REACH = 3 * _SECOND
_EDGE_SUREST = 2.0
_EDGE_BROAD = 0.4  # the weight of the surer, blurred odds of each second
_EDGE_FAVOUR = 0.8  # log odds given to the song at each tick near its edge
_EDGE_MARGIN = 2
_FAINT_SHARE = 10 ** (-18 / 10)  # of the power of the loud moments of the talk beside a song
_LONGEST_FAINT = 15 * _SECOND
_SILENT_SHARE = 10 ** (-50 / 10)  # of the power of the recording's loud moments
_SILENT_POWER = 10 ** (-95 / 10)  # 16-bit dither
_LONG_SILENCE = 5 * _SECOND
_GAP = 1 * _SECOND  # parts two songs...
_SHORTEST_PARTED = 45 * _SECOND  # ...when each would be this long
_LEAD_IN, _RING_OUT = _SECOND // 2, 2 * _SECOND  # silence that a song keeps

_KINDS: tuple[Kind, ...] = ("talk", "music", "silence")
_TALK, _MUSIC, _SILENCE = range(3)


class Evidence(NamedTuple):
    band: Floats  # log odds, one for each second
    singing: Floats
    edge: Floats  # log odds, one for each tick
    power: Floats  # mean square, one for each tick


def segments_of(evidence: Evidence, duration: float) -> list[Segment]:
    """Evidence past `duration` is ignored; if it ends sooner, the last segment is drawn out."""
    if duration <= 0:
        return []
    count = min(ceil(duration * _SECOND - 1e-6), len(evidence.power))
    silent = _silent(evidence.power[:count])
    if silent.all():
        return [Segment(0.0, duration, "silence")]
    music = _music(evidence, silent)
    _sharpen(music, evidence, silent)
    _keep_faint_ends(music, evidence.power[:count])
    kinds = music.astype(np.int8)
    _mark_silences(kinds, silent)
    starts = [0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist()]
    ends = [*(start / _SECOND for start in starts[1:]), duration]
    return [
        Segment(start / _SECOND, end, _KINDS[kinds[start]]) for start, end in zip(starts, ends, strict=True)
    ]


def _silent(power: Floats) -> Flags:
    heard = power[power > _SILENT_POWER]
    loud = np.percentile(heard, 80, overwrite_input=True) if len(heard) else 0.0
    return power <= max(_SILENT_POWER, loud * _SILENT_SHARE)


def _music(evidence: Evidence, silent: Flags) -> Flags:
    """For each tick, whether it is in a song, to the nearest second or two."""
    heard = np.logical_or.reduceat(~silent, np.arange(0, len(silent), _SECOND))
    band, singing = evidence.band[: len(heard)], evidence.singing[: len(heard)]
    odds = np.maximum(band, singing).clip(-_SUREST, _SUREST) * heard
    sung_odds = (singing + _SUNG_FAVOUR).clip(-_SUREST, _SUREST) * heard
    music = np.repeat(_cheapest_path(odds, _SWITCH) | _cheapest_path(sung_odds, _SUNG_SWITCH), _SECOND)[
        : len(silent)
    ]
    if not (silent | music).all():
        for start, end in runs_of(music):
            seconds = slice(start // _SECOND, ceil(end / _SECOND))
            sung = np.mean(singing[seconds] > 0) > 0.5 and _has_breaths(evidence.power[start:end])
            # A song that the recording cuts off may be short too.
            shortest = (
                _SHORTEST_SUNG
                if sung
                else _SHORTEST_CUT_OFF
                if start == 0 or end == len(music)
                else _SHORTEST_SONG
            )
            if np.count_nonzero(~silent[start:end]) < shortest:
                music[start:end] = False
    return music


def _has_breaths(power: Floats) -> bool:
    """A voice alone stops for breath; a jingle's band plays on."""
    inner = power[3 * _SECOND // 2 : -3 * _SECOND // 2]  # the ends may hold talk
    return len(inner) > 0 and bool(np.percentile(inner, 3) < _BREATH_SHARE * np.median(inner))


def _cheapest_path(odds: Floats, switch: float) -> Flags:
    """With two states, the search needs only the lead of music over talk, not a table of a day's steps."""
    leads = np.empty(len(odds), np.float32)
    lead = 0.0
    for second, step in enumerate(odds):
        leads[second] = lead = float(step) + min(max(lead, -switch), switch)
    settled = np.abs(leads) >= switch
    settled[-1] = True
    deciding = np.flatnonzero(settled)
    return leads[deciding[np.searchsorted(deciding, np.arange(len(odds)))]] > 0


def _sharpen(music: Flags, evidence: Evidence, silent: Flags) -> None:
    """Move each edge to the tick that best parts music from talk. Of equals, the song gets the most."""
    changes = [0, *(np.flatnonzero(np.diff(music)) + 1).tolist(), len(music)]
    for before, change, after in zip(changes, changes[1:], changes[2:], strict=False):
        near = slice(
            max(change - _EDGE_REACH, (before + change) // 2 + 1),
            min(change + _EDGE_REACH, (change + after) // 2),
        )
        seconds = np.arange(near.start, near.stop) // _SECOND
        broad = np.maximum(evidence.band[seconds], evidence.singing[seconds]).clip(-_SUREST, _SUREST)
        sharp = evidence.edge[near].clip(-_EDGE_SUREST, _EDGE_SUREST)
        odds = np.where(silent[near], 0, sharp + _EDGE_BROAD * broad) + _EDGE_FAVOUR
        outwards = -1 if music[change] else 1
        kept = int(np.argmax(np.cumsum(np.append(0, odds[::outwards])))) + _EDGE_MARGIN
        music[near] = (np.arange(len(odds)) < kept)[::outwards]


def _keep_faint_ends(music: Flags, power: Floats) -> None:
    """Give a song its echo or its hushed opening, whatever they sound like, up to the first word."""
    for start, end in runs_of(~music):
        faint = power[start:end] < _FAINT_SHARE * np.percentile(power[start:end], 90)
        for first, last in runs_of(faint):
            if not _SECOND <= last - first <= _LONGEST_FAINT:
                continue
            if start > 0 and first <= _SECOND:
                music[start : start + last] = True
            elif end < len(music) and start + last >= end - _SECOND:
                music[start + first : end] = True


def _mark_silences(kinds: NDArray[np.int8], silent: Flags) -> None:
    """Long silences, and gaps between songs. Shorter pauses stay with what surrounds them."""
    music = kinds == _MUSIC
    gaps = [(start, end) for start, end in runs_of(silent) if end - start >= _GAP]
    stops = np.array([0, *(np.flatnonzero(np.diff(music)) + 1), len(music)])
    last_parting = 0
    for start, end in gaps:
        song_before, song_after = start > 0 and music[start - 1], end < len(music) and music[end]
        if end - start < _LONG_SILENCE:
            if not (song_before and song_after):
                continue
            began = max(last_parting, stops[np.searchsorted(stops, start) - 1])
            if min(start - began, stops[np.searchsorted(stops, end, "right")] - end) < _SHORTEST_PARTED:
                continue
        kinds[start:end] = _SILENCE
        if song_before:
            kinds[start : start + min(_RING_OUT, (end - start) // 2)] = _MUSIC
        if song_after:
            kinds[end - min(_LEAD_IN, (end - start) // 4) : end] = _MUSIC
        last_parting = end
