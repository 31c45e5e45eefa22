"""Reads one span of a file in stereo at its own rate, on the decoder's clock."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import av
import numpy as np
import soxr
from av.container import InputContainer

from analysis.arrays import Floats
from analysis.audio.clock import GAP_S, Clock
from analysis.audio.container import audio_packets, frames_of, open_container, seek_before
from analysis.audio.samples import stereo_of
from analysis.errors import FileError
from analysis.message import Message
from analysis.parts import part_at
from analysis.span import Span

# Their packets say truly how long they are, so they can be counted without being decoded.
_COUNTABLE_CODECS = ("mp3", "mp2", "aac", "vorbis", "opus", "flac", "alac", "pcm")
_RUN_UP_S = 1.0  # decoded and dropped: a lossy packet leans on those before it
_JITTER_S = 0.03  # Vorbis timestamps wander by part of a block


@dataclass(frozen=True)
class Excerpt:
    samples: Floats  # shape (1 or 2, n); full scale is 1
    rate: int  # Hz
    bits: int  # 24 for a lossless source that has more than 16; otherwise 16
    bit_rate: int  # of the source within the span, in bits a second


@dataclass
class _Run:
    """Frames that follow each other and share a format."""

    start_s: float
    shape: tuple[int, str, str]
    fifo: av.AudioFifo = field(default_factory=av.AudioFifo)

    @property
    def end_s(self) -> float:
        return self.start_s + self.fifo.samples / self.shape[0]


class _UnevenTimestamps(Exception):
    """Only decoding can tell where the span is."""


def read_excerpt(path: Path, span: Span) -> Excerpt:
    """The span, cut short where the song ends. More than two channels are mixed down to two."""
    if part := part_at(path):
        span = Span(part.start + span.start, part.start + min(span.end, part.length or span.end))
    try:
        return _read(path, span, skipping=True)
    except _UnevenTimestamps:
        return _read(path, span, skipping=False)


def no_audio(path: Path, start_s: float, end_s: float) -> FileError:
    return FileError(
        path, Message("it has no audio from {start} s to {end} s", start=f"{start_s:.1f}", end=f"{end_s:.1f}")
    )


def resampled(samples: Floats, from_hz: int, to_hz: int) -> Floats:
    """samples: shape (channels, n)."""
    return samples if from_hz == to_hz else soxr.resample(samples.T, from_hz, to_hz).T


def _read(path: Path, span: Span, *, skipping: bool) -> Excerpt:
    runs: list[_Run] = []
    size, reached_s = 0, 0.0
    with open_container(path) as container:
        codec = container.streams.audio[0].codec_context
        skipping = skipping and codec.name.removeprefix("lib").startswith(_COUNTABLE_CODECS)
        frames = _timed_frames(container, span.start - _RUN_UP_S if skipping else 0)
        if part_at(path) and codec.codec.lossless:  # an album's image is long, and APE is slow to decode
            frames = _sought_frames(container, span.start - _RUN_UP_S)
        for time_s, frame, frame_bytes in frames:
            reached_s = time_s + frame.samples / frame.sample_rate
            if time_s >= span.end:
                break
            if reached_s <= span.start:
                continue
            shape = (frame.sample_rate, frame.format.name, frame.layout.name)
            if not runs or shape != runs[-1].shape or time_s - runs[-1].end_s > GAP_S / 2:
                runs.append(_Run(time_s, shape))
            frame.pts = None  # the FIFO refuses timestamps that are not exactly continuous
            runs[-1].fifo.write(frame)
            size += frame_bytes
        deep = codec.codec.lossless and not codec.codec.lossy and codec.format.bits > 16
    length_s = min(span.end, reached_s) - span.start
    if not runs or length_s <= 0:
        raise no_audio(path, span.start, span.end)
    rate = runs[0].shape[0]
    return Excerpt(_laid_out(runs, span.start, length_s), rate, 24 if deep else 16, int(8 * size / length_s))


def _timed_frames(container: InputContainer, skip_to_s: float) -> Iterator[tuple[float, av.AudioFrame, int]]:
    """Yield (start, frame, compressed bytes), leaving the packets before `skip_to_s` undecoded.

    Seeking would be quicker still, but lands seconds away in a variable-rate file that has no index.
    """
    stream = container.streams.audio[0]
    tick_s = float(stream.time_base or 0)
    clock, skipped = Clock(), False
    for packet in audio_packets(container):
        # The first second is always decoded, since the decoder drops the encoder's delay from it.
        if _RUN_UP_S < clock.now_s < skip_to_s and packet.size:
            if (
                packet.pts is None
                or clock.expected_s is None
                or not packet.duration
                or packet.stream is not stream
            ):
                raise _UnevenTimestamps
            _trust(clock, packet.pts * tick_s, _JITTER_S)
            clock.count(packet.pts * tick_s, packet.duration * tick_s)
            skipped = True
            continue
        for frame in (frames := frames_of(packet)):
            if skipped:
                _trust(clock, frame.time, GAP_S)
            skipped, length_s = False, frame.samples / frame.sample_rate
            clock.count(frame.time, length_s)
            yield clock.now_s - length_s, frame, packet.size // len(frames)


def _sought_frames(container: InputContainer, from_s: float) -> Iterator[tuple[float, av.AudioFrame, int]]:
    zero_s, reached_s = seek_before(container, from_s), 0.0
    for packet in audio_packets(container):
        for frame in (frames := frames_of(packet)):
            time_s = max(reached_s, (frame.time or 0.0) - zero_s)
            reached_s = time_s + frame.samples / frame.sample_rate
            yield time_s, frame, packet.size // len(frames)


def _trust(clock: Clock, stamp_s: float | None, within_s: float) -> None:
    """Undecoded packets tell their lengths only roughly, so the timestamps set the clock right."""
    if abs(late_s := clock.lateness_s(stamp_s)) > within_s:
        raise _UnevenTimestamps
    clock.now_s += late_s


def _laid_out(runs: list[_Run], start_s: float, length_s: float) -> Floats:
    """What damage took stays silent."""
    rate = runs[0].shape[0]
    pieces = [(run.start_s, resampled(stereo_of(run.fifo), run.shape[0], rate)) for run in runs]
    samples = np.zeros((max(len(piece) for _, piece in pieces), max(1, round(length_s * rate))), np.float32)
    for time_s, piece in pieces:
        first = round((time_s - start_s) * rate)
        piece = piece[:, max(0, -first) : max(0, samples.shape[1] - first)]
        samples[:, max(0, first) : max(0, first) + piece.shape[1]] = piece
    return samples
