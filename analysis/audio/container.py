"""Opens a file, and reads its packets."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import av
from av.container import InputContainer

from analysis.audio import refusals
from analysis.audio.chained_ogg import chained_packets
from analysis.audio.lost_time import UNTIMED_CONTAINERS, keeping_time
from analysis.errors import FileError, TooLarge
from analysis.limits import Limit
from analysis.parts import file_of, part_at
from analysis.short_wav import has_short_header

# FFmpeg also opens playlists and scripts that name other files and servers. Only real containers pass.
_CONTAINERS = (
    "mp3,flac,ogg,mov,asf,wav,w64,aiff,matroska,aac,ape,wv,tta,mpc,mpc8,caf,au,avi,mpegts,mpeg,flv,"
    "ac3,eac3,amr,dsf,tak,dts,rm"
)
_MOST_FAILED_READS = 50


@contextmanager
def open_container(path: Path, limit: Limit | None = None) -> Iterator[InputContainer]:
    """Raise FileError for what is not audio, and TooLarge where the header shows it to be past `limit`.

    For a track of a cue sheet, it is the whole file that is opened.
    """
    path, limit = file_of(path), None if part_at(path) else limit
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # opening a pipe or a device could block for ever
            raise FileError(path, "it is not a regular file")
        if status.st_size == 0:
            raise FileError(path, "the file is empty")
        container = _open(path, {})
        if container.format.name == "wav" and is_short_wav(path):
            container.close()
            container = _open(path, {"ignore_length": "1"})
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


def stated_seconds(container: InputContainer) -> float:
    """FFmpeg's guess at the length, or 0.0."""
    if container.container_options.get("ignore_length") and (bit_rate := container.streams.audio[0].bit_rate):
        return 8 * (container.size or 0) / bit_rate
    return max(0, container.duration or 0) / av.time_base


def is_short_wav(path: Path) -> bool:
    with path.open("rb") as file:
        return has_short_header(file, path.stat().st_size)


def seek_before(container: InputContainer, time_s: float) -> float:
    """Go to a packet no later than that far in. Returns the timestamp of the file's beginning."""
    stream = container.streams.audio[0]
    zero_s = float((stream.start_time or 0) * (stream.time_base or 0))
    if time_s > 0:
        with suppress(av.FFmpegError):  # the place is then reached by decoding
            container.seek(round((zero_s + time_s) * av.time_base))
    return zero_s


def _open(path: Path, options: dict[str, str]) -> InputContainer:
    allowed = {"protocol_whitelist": "file", "format_whitelist": _CONTAINERS}
    return av.open(f"file:{os.fspath(path)}", metadata_errors="replace", container_options=allowed | options)


def open_unseekable(reader: object) -> InputContainer:
    """For an object that has only `read`. It waits for as little as it can."""
    options = {"protocol_whitelist": "none", "format_whitelist": _CONTAINERS, "analyzeduration": "100000"}
    return av.open(reader, "r", metadata_errors="replace", container_options=options, buffer_size=8192)


def timed_packets(container: InputContainer) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    """As `audio_packets`, but damage to an MP3 takes the time that it took on air.

    Players skip it instead, so a song's map must not use this.
    """
    packets = audio_packets(container)
    return keeping_time(packets) if container.format.name in UNTIMED_CONTAINERS else packets


def audio_packets(container: InputContainer) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    """Yield the first audio stream's packets, reading on past damage where the container allows."""
    may_be_chained = container.format.name == "ogg" and container.name.startswith("file:")
    return chained_packets(container, _demuxed) if may_be_chained else _demuxed(container)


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
