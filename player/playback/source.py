"""A file that has been checked, and is ready for a library to play."""

import os
import tempfile
import wave
import weakref
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer

from analysis.audio import check_playable, open_audio

_CLOSE_ENOUGH_S = 0.1


@dataclass(frozen=True)
class Source:
    path: Path
    duration_s: float  # FFmpeg's guess, or 0.0


def _open(path: Path) -> InputContainer:
    return av.open(f"file:{path}", metadata_errors="replace")


def check_source(path: Path) -> Source:
    """Raise FileError unless the file is real audio.

    The libraries give no useful cause for a bad file, and would follow a playlist that poses as a song.
    """
    check_playable(path)
    with _open(path) as container:
        return Source(path, max(0, container.duration or 0) / av.time_base)


def with_true_length(source: Source) -> Source:
    """Return the source, or a temporary copy with a header if it is an MP3 that is longer than it seems."""
    with _open(source.path) as container:
        stream = container.streams.audio[0]
        # An MP3 starts later than zero only if it has an encoder's header, which also gives the length.
        if container.format.name != "mp3" or stream.start_time or stream.time_base is None:
            return source
        ticks = 0
        with suppress(av.FFmpegError):
            for packet in container.demux(stream):
                ticks += packet.duration or 0
        duration_s = float(ticks * stream.time_base)
    if duration_s < source.duration_s + _CLOSE_ENOUGH_S:
        return source
    try:
        return _copy_with_header(source.path, duration_s)
    except (av.FFmpegError, OSError):  # no room for a copy: the song still plays
        return source


def _copy_with_header(path: Path, duration_s: float) -> Source:
    copy = _temporary(".mp3", duration_s)
    with _open(path) as original, av.open(os.fspath(copy.path), "w") as container:
        stream = container.add_stream_from_template(original.streams.audio[0])
        for packet in original.demux(original.streams.audio[0]):
            if packet.size:
                packet.stream = stream
                container.mux(packet)
    return copy


def decoded_copy(path: Path) -> Source:
    """Return a temporary mono WAV of all that our own decoder can read from a damaged file."""
    copy = _temporary(".wav", check_source(path).duration_s)
    with open_audio(path) as decoder, wave.open(os.fspath(copy.path), "wb") as file:
        for number, block in enumerate(decoder.blocks()):
            if number == 0:
                file.setparams((1, 2, decoder.rate, 0, "NONE", ""))
            file.writeframes((np.clip(block, -1, 1) * 32767).astype(np.int16).tobytes())
    return copy


def _temporary(suffix: str, duration_s: float) -> Source:
    """Return an empty file that is deleted when the returned object is no longer used."""
    descriptor, name = tempfile.mkstemp(prefix="climax-", suffix=suffix)
    os.close(descriptor)
    source = Source(Path(name), duration_s)
    weakref.finalize(source, _delete, source.path)
    return source


def _delete(path: Path) -> None:
    with suppress(OSError):  # Windows refuses while the file is open
        path.unlink()
