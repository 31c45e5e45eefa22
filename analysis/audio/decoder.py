"""The one decoder: a file becomes blocks of mono samples."""

import gc
import hashlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, groupby, islice
from operator import attrgetter, itemgetter
from pathlib import Path
from typing import cast

import av
import numpy as np
from av.container import InputContainer

from analysis.arrays import Floats, Resampler
from analysis.audio import refusals
from analysis.audio.chained_ogg import chained_packets
from analysis.audio.lost_time import UNTIMED_CONTAINERS, keeping_time
from analysis.audio.plain_mp3 import NotPlain, long_frames, packet_bytes
from analysis.errors import FileError, TooLarge
from analysis.limits import Limit
from analysis.span import Span

# FFmpeg also opens playlists and scripts that name other files and servers. Only real containers pass.
_CONTAINERS = (
    "mp3,flac,ogg,mov,asf,wav,w64,aiff,matroska,aac,ape,wv,tta,mpc,mpc8,caf,au,avi,mpegts,mpeg,flv,"
    "ac3,eac3,amr,dsf,tak,dts,rm"
)
_BLOCK_SAMPLES = 1 << 17  # about 3 s: few calls into numpy, and still inside the processor's cache
_CACHED_SAMPLES = 32 * 1152  # whole MP3 frames, few enough to be mixed down before they leave the cache
_HASHED_BYTES = 1 << 20  # read at a time
_MOST_PACKETS = 64  # decoded at a time
_SAMPLES = attrgetter("samples")
_LONGEST_BLOCK_S = 30  # at a freak rate a block would last hours, and fill the memory once resampled
GAP_S = 0.1  # a frame this much later than expected follows lost data
LONGEST_GAP_S = 900.0  # a longer step is a damaged timestamp or a new chained stream, not lost sound
_MOST_FAILED_READS = 50
_CANCELLED_POWER = 1e-3  # of the first channel's: below it, the channels are in opposite phase
LOUDEST_SAMPLE = 1e5  # some float files are scaled like 16-bit integers; more than that is damage

# FFmpeg's resamplers own threads, which a fork leaves behind. A child that freed one would wait for ever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=gc.freeze)


@contextmanager
def open_container(path: Path, limit: Limit | None = None) -> Iterator[InputContainer]:
    """Raise FileError for what is not audio, and TooLarge where the header shows it to be past `limit`."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # opening a pipe or a device could block for ever
            raise FileError(path, "it is not a regular file")
        if status.st_size == 0:
            raise FileError(path, "the file is empty")
        container = av.open(
            f"file:{os.fspath(path)}",
            metadata_errors="replace",
            container_options={"protocol_whitelist": "file", "format_whitelist": _CONTAINERS},
        )
    except (FileNotFoundError, PermissionError, NotADirectoryError) as error:
        raise FileError.from_os(path, error) from error
    except av.FFmpegError as error:
        raise FileError(path, refusals.why_unreadable(path)) from error
    except OSError as error:
        raise FileError.from_os(path, error) from error
    with container:
        if not container.streams.audio:
            raise FileError(path, "it holds no audio")
        if refusals.declares_drm(container):
            raise FileError(path, refusals.DRM)
        if container.streams.audio[0].codec_context is None:
            raise FileError(path, "its audio codec is not supported")
        if limit and refusals.claims_more_than(container, limit.seconds):
            with open_container(path) as probed:
                if refusals.has_sound_after(probed, limit.seconds):
                    raise TooLarge(path, limit.cause)
        yield container


def timed_packets(container: InputContainer) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    """As `audio_packets`, but damage to an MP3 takes the time that it took on air.

    Players skip it instead, so a song's map must not use this.
    """
    packets = audio_packets(container)
    return keeping_time(packets) if container.format.name in UNTIMED_CONTAINERS else packets


def audio_packets(container: InputContainer) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    """Yield the first audio stream's packets, reading on past damage where the container allows."""
    return chained_packets(container, _demuxed) if container.format.name == "ogg" else _demuxed(container)


def _demuxed(container: InputContainer) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    for _ in range(_MOST_FAILED_READS):
        try:
            yield from container.demux(container.streams.audio[0])
        except (av.FFmpegError, IndexError):  # IndexError: damage made FFmpeg announce a new stream
            continue
        return


def frames_of(packet: av.Packet) -> list[av.AudioFrame]:  # type: ignore[type-arg]
    """The packet's sound; none if it is damaged."""
    try:
        frames: list[av.AudioFrame] = packet.decode()
    except av.FFmpegError:
        return []
    for frame in frames:  # a plain loop, since this runs for every packet
        if not (frame.samples and frame.sample_rate):
            return [each for each in frames if each.samples and each.sample_rate]
    return frames


def next_timestamp(time_s: float | None, expected_s: float | None, length_s: float) -> float | None:
    """The time that the frame after this one should bear. A damaged frame may have none of its own."""
    begun_s = expected_s if time_s is None else time_s
    return None if begun_s is None else begun_s + length_s


def sound_key(path: Path, limit: Limit | None = None) -> str:
    """Return a name for the file's sound that its path, its tags and its container do not change."""
    digest = hashlib.sha256()
    with open_container(path, limit) as container:
        codec = container.streams.audio[0].codec_context
        held_back = b""
        if container.format.name == "mp3" and (places := packet_bytes(path, container)):
            with path.open("rb") as file:
                file.seek(places.start)
                for first in places[::_HASHED_BYTES]:
                    digest.update(file.read(min(_HASHED_BYTES, places.stop - first)))
        else:
            for packet in audio_packets(container):
                if packet.size:
                    digest.update(held_back)
                    held_back = bytes(packet)
        # The last compressed packet may carry a trailing ID3v1 or APE tag. PCM has no such tail, and
        # each container cuts it into packets differently, so there every byte counts.
        if codec.name.startswith("pcm") or digest.digest() == hashlib.sha256().digest():
            digest.update(held_back)
        digest.update(f"{codec.sample_rate} {codec.channels}".encode())
    return digest.hexdigest()[:32]


def check_playable(path: Path) -> float:
    """Raise FileError, with the cause, unless the file yields some sound.

    Return FFmpeg's guess at its length in seconds, or 0.0.
    """
    with open_container(path) as container:
        next(Decoder(path, container)._frames())
        return max(0, container.duration or 0) / av.time_base


class Decoder:
    """Reads a file once, from start to end. Get one from `open_audio`."""

    def __init__(
        self, path: Path, container: InputContainer, *, keep_time: bool = False, limit: Limit | None = None
    ) -> None:
        self._path, self._container, self._limit = path, container, limit
        self._plain_mp3 = container.format.name == "mp3" and not keep_time  # until it proves otherwise
        self._packets = timed_packets(container) if keep_time else audio_packets(container)
        self._size = max(1, container.size or 0)
        self.rate = 0  # Hz; known once the first block is out
        self._bytes_read = 0
        self._sample_count = 0
        self.damaged: list[Span] = []  # what has been replaced by silence so far

    @property
    def fraction_read(self) -> float:
        return min(1.0, self._bytes_read / self._size)

    @property
    def seconds_read(self) -> float:
        return self._sample_count / self.rate if self.rate else 0.0

    def blocks(self) -> Iterator[Floats]:
        """Yield mono blocks at `rate`. Sound lost to damage becomes silence, so later times stay true."""
        for block in self._at_one_rate():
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
                parts = ((_mix_down(channels_of(frame)), frame.sample_rate) for frame in frames)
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
        expected_s: float | None = None
        clock_s = 0.0
        for frames in chain.from_iterable(map(_unbroken, self._frames())):
            rate, time_s = frames[0].sample_rate, frames[0].time
            gap_s = 0.0 if time_s is None or expected_s is None else time_s - expected_s
            lost = GAP_S < gap_s < LONGEST_GAP_S
            if lost or fifo.samples >= _BLOCK_SAMPLES:
                yield from _drain(fifo)
            if lost:
                self._note_damage(clock_s, clock_s := clock_s + gap_s)
                for left in range(round(gap_s * rate), 0, -_BLOCK_SAMPLES):
                    yield np.zeros(min(left, _BLOCK_SAMPLES), np.float32), rate
            clock_s += (length_s := sum(map(_SAMPLES, frames)) / rate)
            expected_s = next_timestamp(time_s, expected_s, length_s)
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
        yield _mix_down(channels_of(frame)), frame.sample_rate


_SAMPLE_TYPES = {  # FFmpeg's format: (numpy type, the value of silence, full scale)
    "u8": ("u1", 128, 2**7),
    "s16": ("i2", 0, 2**15),
    "s32": ("i4", 0, 2**31),
    "s64": ("i8", 0, 2**63),
    "flt": ("f4", 0, 1),
    "dbl": ("f8", 0, 1),
}


def channels_of(frame: av.AudioFrame) -> list[Floats]:
    dtype, silence, full_scale = _SAMPLE_TYPES[frame.format.packed.name]
    count = frame.layout.nb_channels
    if frame.format.is_planar and count >= 8:  # PyAV reads past its table of planes from eight on
        frame = av.AudioResampler(format=frame.format.packed).resample(frame)[0]
    planes = cast("tuple[bytes, ...]", frame.planes)  # they are buffers, which PyAV's stubs leave out
    if frame.format.is_planar:
        channels = [np.frombuffer(plane, dtype, frame.samples) for plane in planes]
    else:
        channels = list(np.frombuffer(planes[0], dtype, frame.samples * count).reshape(-1, count).T)
    with np.errstate(over="ignore", invalid="ignore"):
        if full_scale == 1:
            return [channel.astype(np.float32, copy=False) for channel in channels]
        return [(channel.astype(np.float32) - silence) * np.float32(1 / full_scale) for channel in channels]


def _mix_down(channels: list[Floats]) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        mono = channels[0].copy() if len(channels) == 1 else sum(channels[1:], channels[0])
        mono *= np.float32(1 / len(channels))
        if (power := _power(mono)) < _CANCELLED_POWER * (first_power := _power(channels[0])):
            mono, power = channels[0].copy(), first_power
        if not power < LOUDEST_SAMPLE**2:  # NaN fails this too
            mono[~(np.abs(mono) < LOUDEST_SAMPLE)] = 0
    return mono


def _power(samples: Floats) -> float:
    return float(samples @ samples)
