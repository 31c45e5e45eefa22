"""The one decoder: a file becomes blocks of mono samples."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, groupby, islice
from operator import attrgetter, itemgetter
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer

from analysis.arrays import Floats, Resampler
from analysis.audio import refusals
from analysis.audio.clock import GAP_S, Clock
from analysis.audio.container import (
    audio_packets,
    frames_of,
    open_container,
    seek_before,
    stated_seconds,
    timed_packets,
)
from analysis.audio.lost_time import UNTIMED_CONTAINERS
from analysis.audio.plain_mp3 import NotPlain, long_frames
from analysis.audio.samples import channels_of, mix_down
from analysis.errors import FileError, TooLarge
from analysis.limits import Limit
from analysis.parts import Part, part_at
from analysis.span import Span

_BLOCK_SAMPLES = 1 << 17  # about 3 s: few calls into numpy, and still inside the processor's cache
_CACHED_SAMPLES = 32 * 1152  # whole MP3 frames, few enough to be mixed down before they leave the cache
_RUN_UP_S = 0.5  # a lossy decoder needs some packets before its sound is right
_MOST_PACKETS = 64  # decoded at a time
_SAMPLES = attrgetter("samples")
_LONGEST_BLOCK_S = 30  # at a freak rate a block would last hours, and fill the memory once resampled

# FFmpeg's resamplers own threads, which a fork leaves behind. A child that freed one would wait for ever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=gc.freeze)


def check_playable(path: Path) -> float:
    """Raise FileError, with the cause, unless the file yields some sound.

    Return FFmpeg's guess at its length in seconds, or 0.0.
    """
    with open_container(path) as container:
        next(Decoder(path, container)._frames())
        file_s = stated_seconds(container)
        return part.length_within(file_s) if (part := part_at(path)) else file_s


class Decoder:
    """Reads a file once, from start to end. Get one from `open_audio`."""

    def __init__(
        self, path: Path, container: InputContainer, *, keep_time: bool = False, limit: Limit | None = None
    ) -> None:
        self._path, self._container, self._limit = path, container, limit
        self._part = part = part_at(path)
        self._plain_mp3 = container.format.name == "mp3" and not (
            keep_time or part
        )  # until it proves otherwise
        self._zero_s = seek_before(container, part.start - _RUN_UP_S) if part else 0.0
        self._first_s: float | None = None  # the timestamp of the first sample that was decoded
        self._packets = timed_packets(container) if keep_time else audio_packets(container)
        self.players_skip_damage = container.format.name in UNTIMED_CONTAINERS
        self._size = max(1, container.size or 0)
        self.rate = 0  # Hz; known once the first block is out
        self._bytes_read = 0
        self._sample_count = 0
        self.damaged: list[Span] = []  # what has been replaced by silence so far

    @property
    def fraction_read(self) -> float:
        if self._part:
            length_s = self._part.length_within(stated_seconds(self._container))
            return min(1.0, self.seconds_read / (length_s or 1.0))
        return min(1.0, self._bytes_read / self._size)

    @property
    def seconds_read(self) -> float:
        return self._sample_count / self.rate if self.rate else 0.0

    def blocks(self) -> Iterator[Floats]:
        """Yield mono blocks at `rate`. Sound lost to damage becomes silence, so later times stay true."""
        for block in self._of_part(self._part) if self._part else self._at_one_rate():
            self._sample_count += len(block)
            if self._limit and self.seconds_read > self._limit.seconds:  # whatever the header said
                raise TooLarge(self._path, self._limit.cause)
            yield block

    def blocks_at(self, rate: int) -> Iterator[Floats]:
        """As `blocks`, resampled to `rate`. A block may be empty."""
        resampler: Resampler | None = None
        for block in self.blocks():
            resampler = resampler or Resampler(self.rate, rate)
            yield resampler.feed(block)
        if resampler:
            yield resampler.flush()

    def _of_part(self, part: Part) -> Iterator[Floats]:
        reached = 0  # samples, since the first that was decoded
        for block in self._at_one_rate():
            first = (
                round((part.start - max(0.0, (self._first_s or 0.0) - self._zero_s)) * self.rate) - reached
            )
            last = len(block) if part.length is None else first + round(part.length * self.rate)
            if len(within := block[max(0, first) : max(0, last)]):
                yield within
            if last < len(block):
                break
            reached += len(block)
        if not self._sample_count:
            raise FileError(self._path, "the cue sheet puts it past the end of the file")

    def _at_one_rate(self) -> Iterator[Floats]:
        for rate, runs in groupby(self._runs(), itemgetter(1)):  # several, in files joined end to end
            self.rate = self.rate or rate
            resampler = None if rate == self.rate else Resampler(rate, self.rate)
            for samples, _ in runs:
                for first in range(0, len(samples), size := _LONGEST_BLOCK_S * rate):
                    block = samples[first : first + size]
                    yield resampler.feed(block) if resampler else block
            if resampler and len(rest := resampler.flush()):
                yield rest

    def _frames(self) -> Iterator[list[av.AudioFrame]]:
        """Yield the frames of many packets at a time, which spares most of the Python around each."""
        decoded_any, count = False, 1  # a caller who only wants to know that it plays waits for one packet
        while packets := list(islice(self._packets, count)):
            if not decoded_any and any(map(refusals.is_encrypted, packets)):
                raise FileError(self._path, refusals.DRM)
            self._bytes_read = max(self._bytes_read, packets[-1].pos or 0)
            if frames := [frame for packet in packets for frame in frames_of(packet)]:
                decoded_any = True
                count = min(_MOST_PACKETS, 1 + _BLOCK_SAMPLES * len(packets) // sum(map(_SAMPLES, frames)))
                yield frames
        if not decoded_any:
            raise FileError(self._path, "none of its audio can be decoded")

    def _note_damage(self, start_s: float, end_s: float) -> None:
        if self.damaged and start_s - self.damaged[-1].end < 1:
            start_s = self.damaged.pop().start
        self.damaged.append(Span(start_s, end_s))

    def _runs(self) -> Iterator[tuple[Floats, int]]:
        """Yield (mono samples, rate) for runs of frames that share a format."""
        given = 0
        if self._plain_mp3:
            with suppress(NotPlain):
                frames = long_frames(self._container.name, _CACHED_SAMPLES)
                parts = ((mix_down(channels_of(frame)), frame.sample_rate) for frame in frames)
                while some := list(islice(parts, 2 * _BLOCK_SAMPLES // _CACHED_SAMPLES)):
                    samples, rate = np.concatenate([part for part, _ in some]), some[0][1]
                    given += len(samples)
                    played = given / rate * av.time_base / max(1, self._container.duration or 0)
                    self._bytes_read = round(played * self._size)
                    yield samples, rate
                if given:
                    return
        for samples, rate in self._careful_runs():  # from the start, since a seek in an MP3 is not exact
            if given < len(samples):
                yield samples[given:], rate
            given = max(0, given - len(samples))

    def _careful_runs(self) -> Iterator[tuple[Floats, int]]:
        fifo = av.AudioFifo()
        clock = Clock()
        for frames in chain.from_iterable(map(_unbroken, self._frames())):
            rate, reached_s = frames[0].sample_rate, clock.now_s
            self._first_s = frames[0].time if not reached_s else self._first_s
            lost_s = clock.count(frames[0].time, sum(map(_SAMPLES, frames)) / rate)
            if lost_s or fifo.samples >= _BLOCK_SAMPLES:
                yield from _drain(fifo)
            if lost_s:
                self._note_damage(reached_s, reached_s + lost_s)
                for left in range(round(lost_s * rate), 0, -_BLOCK_SAMPLES):
                    yield np.zeros(min(left, _BLOCK_SAMPLES), np.float32), rate
            for frame in frames:
                frame.pts = None  # the FIFO refuses timestamps that are not exactly continuous
                try:
                    fifo.write(frame)
                except ValueError:  # another rate, format or layout
                    yield from _drain(fifo)
                    fifo = av.AudioFifo()
                    fifo.write(frame)
        yield from _drain(fifo)


@contextmanager
def open_audio(path: Path, *, keep_time: bool = False, limit: Limit | None = None) -> Iterator[Decoder]:
    """Open any supported file for decoding, or raise FileError. For `keep_time`, see `timed_packets`."""
    with open_container(path, limit) as container:
        yield Decoder(path, container, keep_time=keep_time, limit=limit)


def _unbroken(frames: list[av.AudioFrame]) -> list[list[av.AudioFrame]]:
    """All together if the last comes when it should, at the same rate; otherwise each on its own."""
    first, last = frames[0], frames[-1]
    if first.time is not None and last.time is not None and first.sample_rate == last.sample_rate:
        late_s = last.time - first.time - sum(map(_SAMPLES, frames[:-1])) / first.sample_rate
        if abs(late_s) < GAP_S / 4:
            return [frames]
    return [[frame] for frame in frames]


def _drain(fifo: av.AudioFifo) -> Iterator[tuple[Floats, int]]:
    frame = fifo.read() if fifo.samples else None
    if frame is not None:
        yield mix_down(channels_of(frame)), frame.sample_rate
