"""Divides a recording into music, talk and silence and names its songs."""

from collections.abc import Callable
from pathlib import Path
from tempfile import SpooledTemporaryFile

from analysis import limits
from analysis.audio.decoder import open_audio
from analysis.identify.spectrum import RATE
from analysis.radio import auto, paper
from analysis.radio.joins import part_songs
from analysis.radio.naming import Songs, mark_repeats, name_known
from analysis.radio.peaks import StoredPeaks
from analysis.radio.stings import without_stings
from analysis.radio.types import Programme

_DECODED, _NAMED, _PARTED = 0.55, 0.65, 0.95  # of the work, roughly
_PEAKS_IN_MEMORY_BYTES = 1 << 20  # about two hours; a longer recording keeps them on disk


def monitor(
    path: Path, method: str, library: Songs | None, scratch: Songs, progress: Callable[[float], None]
) -> Programme:
    """`scratch` is an empty index, for the songs that the library lacks. `progress` may raise Cancelled."""
    classifier = paper.Classifier(RATE) if method == "paper" else auto.Classifier(RATE)
    with SpooledTemporaryFile(_PEAKS_IN_MEMORY_BYTES) as file:
        reels = StoredPeaks(RATE, file)
        with open_audio(path, keep_time=True, limit=limits.RADIO) as decoder:
            for block in decoder.blocks_at(RATE):  # the rate that both work at, so neither resamples again
                classifier.feed(block)
                reels.feed(block)
                progress(_DECODED * decoder.fraction_read)
        reels.end_reel()
        duration = decoder.seconds_read
        segments = classifier.finish(duration)
        if library:
            segments = name_known(
                segments,
                reels,
                library,
                lambda done: progress(_DECODED + done * (_NAMED - _DECODED)),
                keep_talk=method == "paper",
            )
        if method != "paper":
            segments = without_stings(segments, reels)
            segments = part_songs(path, segments, lambda done: progress(_NAMED + done * (_PARTED - _NAMED)))
            segments = without_stings(segments, reels)  # those that ran into a song
        segments = mark_repeats(
            segments, reels, scratch, lambda done: progress(_PARTED + done * (1 - _PARTED))
        )
        damaged = tuple(decoder.damaged)
        return Programme(duration, tuple(segments), damaged, damaged if decoder.players_skip_damage else ())
