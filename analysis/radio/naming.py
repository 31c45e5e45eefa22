"""Names the songs among a recording's segments, and lets each match correct the edges around it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol, TypeVar

import numpy as np

from analysis.identify.change import Change
from analysis.identify.fingerprint import Fingerprint
from analysis.identify.index import SongIndex
from analysis.identify.types import Match
from analysis.radio.peaks import StoredPeaks
from analysis.radio.playings import PROBE_S, Playing, playing_at
from analysis.radio.types import Segment
from analysis.span import Span, overlaid

Result = TypeVar("Result")

# Stations play songs up to 4% fast, and now and then as much slow.
_SPEEDS = tuple(1 + 0.006 * step for step in (*range(8), *range(-1, -8, -1)))
_PROBE_EVERY_S = {"music": 30.0, "talk": 60.0}  # talk is probed too, in case it is a rap
_SHORTEST_SONG_S = 20.0  # what is left of a music segment beside a known song, if shorter, is no song
_LONGEST_REMEMBERED_S = 1800.0


class Songs(Protocol):
    """An index of fingerprints."""

    def read(self, action: Callable[[SongIndex], Result]) -> Result: ...

    def add(self, sound: str, fingerprint: Fingerprint) -> None: ...


def name_known(
    segments: Sequence[Segment],
    reels: StoredPeaks,
    library: Songs,
    progress: Callable[[float], None],
    *,
    keep_talk: bool,
) -> list[Segment]:
    """With `keep_talk`, a match never turns talk into music."""
    playings: list[Playing] = []
    speeds = list(_SPEEDS)
    for segment in segments:
        if segment.label == "silence" or (keep_talk and segment.label == "talk"):
            continue
        for start_s in _probe_starts(segment):
            progress(start_s / segments[-1].end)
            if any(each.clear.start < start_s + PROBE_S / 2 < each.clear.end for each in playings[-4:]):
                continue
            tried = speeds if segment.label == "music" else speeds[:1]
            found = library.read(partial(playing_at, reels=reels, start_s=start_s, speeds=tried))
            if found and _add_if_fuller(playings, found):
                speeds.sort(key=lambda speed: abs(speed - found.speed))  # a station tends to keep its speed
    named = list(segments)
    for playing, span in _spans(playings, segments, keep_talk=keep_talk):
        offset = (span.start - playing.zero_s) * playing.speed
        match = Match(playing.sound, offset, playing.score, *_speed_and_pitch(playing))
        named = overlaid(named, Segment(span.start, span.end, "music", match))
    return _without_scraps(named, whole=set(segments))


def mark_repeats(
    segments: Sequence[Segment], reels: StoredPeaks, heard: Songs, progress: Callable[[float], None]
) -> list[Segment]:
    """Point each unnamed song to its first playing. `heard` starts empty, and is filled on the way."""
    done: list[Segment] = []
    waiting = list(reversed(segments))
    any_heard = False
    while waiting:
        segment = waiting.pop()
        progress(segment.start / segments[-1].end)
        if (
            segment.label != "music"
            or segment.match
            or segment.repeat_of is not None
            or segment.length < _SHORTEST_SONG_S
        ):
            done.append(segment)
        elif any_heard and (parts := _split_at_repeat(segment, reels, heard)):
            waiting += reversed(parts)
        else:
            heard.add(
                str(len(done)),
                reels.fingerprint(segment.start, min(segment.end, segment.start + _LONGEST_REMEMBERED_S)),
            )
            any_heard = True
            done.append(segment)
    return done


def _split_at_repeat(segment: Segment, reels: StoredPeaks, heard: Songs) -> list[Segment]:
    """The first repeat in the segment, with what is left on either side; nothing if it holds none."""
    for index, start_s in enumerate(_probe_starts(segment)):
        # Either playing may have been the faster one, but that is rare enough to try only now and then.
        speeds = _SPEEDS if index % 4 == 1 else (1.0,)
        found = heard.read(partial(playing_at, reels=reels, start_s=start_s, speeds=speeds))
        if found and _shared_s(found.clear, segment) >= _SHORTEST_SONG_S / 2:
            start = (
                found.clear.start if found.clear.start - segment.start >= _SHORTEST_SONG_S else segment.start
            )
            end = found.clear.end if segment.end - found.clear.end >= _SHORTEST_SONG_S else segment.end
            return overlaid([segment], Segment(start, end, "music", repeat_of=int(found.sound)))
    return []


def _speed_and_pitch(playing: Playing) -> tuple[float, float]:
    change = Change(playing.speed, playing.speed).simplest()
    return change.speed, change.semitones


def _probe_starts(segment: Segment) -> list[float]:
    count = round(segment.length / _PROBE_EVERY_S[segment.label])
    count = max(count, 1) if segment.label == "music" else count
    middles = segment.start + (np.arange(count) + 0.5) * segment.length / max(1, count)
    return [max(0.0, float(middle) - PROBE_S / 2) for middle in middles]


def _add_if_fuller(playings: list[Playing], found: Playing) -> bool:
    """Of two accounts of the same stretch, the fuller is kept."""
    rivals = [
        each
        for each in playings
        if _shared_s(each.clear, found.clear) > min(each.clear.length, found.clear.length) / 2
    ]
    if any(each.score * each.clear.length >= found.score * found.clear.length for each in rivals):
        return False
    playings[:] = sorted(
        [*(each for each in playings if each not in rivals), found], key=lambda each: each.clear.start
    )
    return True


def _spans(
    playings: list[Playing], segments: Sequence[Segment], *, keep_talk: bool
) -> list[tuple[Playing, Span]]:
    """A song reaches out through its fades as far as any talk. A crossfade is shared out evenly."""
    talk = [segment for segment in segments if segment.label == "talk"]
    spans: list[tuple[Playing, Span]] = []
    for playing in playings:
        clear = playing.clear
        if keep_talk:
            clear = max(
                (each for each in segments if each.label == "music"), key=lambda each: _shared_s(each, clear)
            )
            clear = Span(max(clear.start, playing.clear.start), min(clear.end, playing.clear.end))
        start = max(
            0.0,
            playing.faint.start,
            *(min(each.end, clear.start) for each in talk if each.start < clear.start),
        )
        end = min(
            segments[-1].end,
            playing.faint.end,
            *(max(each.start, clear.end) for each in talk if each.end > clear.end),
        )
        if spans and start < spans[-1][1].end:
            before, earlier = spans.pop()
            start = max((start + earlier.end) / 2, (earlier.start + earlier.end) / 2)
            spans.append((before, Span(earlier.start, start)))
        if start < end:
            spans.append((playing, Span(start, end)))
    return spans


def _without_scraps(segments: list[Segment], whole: set[Segment]) -> list[Segment]:
    """What a match cut off a music segment joins the talk or silence beside it, or else the song."""
    kept: list[Segment] = []
    for index, segment in enumerate(segments):
        if (
            segment.label == "music"
            and not segment.match
            and segment not in whole
            and segment.length < _SHORTEST_SONG_S
        ):
            beside = [each.label for each in segments[max(0, index - 1) : index + 2] if each.label != "music"]
            if "talk" in beside:
                segment = replace(segment, label="talk")
            elif kept and kept[-1].match and segment.length < _SHORTEST_SONG_S / 4:
                segment = replace(kept.pop(), end=segment.end)
            elif segment.length < _SHORTEST_SONG_S / 4:
                segment = replace(segment, label="silence" if segment.length < 1 else "talk")
        if segment.match and kept and kept[-1].label == "silence" and kept[-1].length < 1:
            start = kept.pop().start
            early = replace(segment.match, offset=segment.match.offset - (segment.start - start))
            segment = replace(segment, start=start, match=early)
        if kept and kept[-1].label == segment.label != "music":
            segment = replace(kept.pop(), end=segment.end)
        kept.append(segment)
    return kept


def _shared_s(one: Span, other: Span) -> float:
    return min(one.end, other.end) - max(one.start, other.start)
