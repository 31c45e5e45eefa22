"""Writes each song of a broadcast as its own tagged file."""

import hashlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import av

from analysis.audio.excerpt import no_audio
from analysis.audio.span_reader import SpanReader
from analysis.errors import FileError
from player.export.broadcast import UNKNOWN, Airing
from player.export.clips import failures_named
from player.export.copying import CannotCopy, copied_format, copy_span
from player.export.encoder import encode
from player.export.formats import FORMATS, Format
from player.export.names import ClipNames, digest
from player.export.tagging import Signature, metadata_of, signature_of, usable_cover
from player.files.atomic import replacing
from player.files.covers import read_cover
from player.files.file_names import safe_name
from player.files.tags import Tags

_NUMBERED = re.compile(r"[0-9]{2,} ")
_SPAN_MS = re.compile(r"([0-9]{1,12})to([0-9]{1,12})")
_PROBES, _PROBE_BYTES = 16, 1 << 16


def split_recording(
    recording: Path, airings: Sequence[Airing], folder: Path, progress: Callable[[float], None] | None = None
) -> Iterator[Path | FileError]:
    """Yield one outcome for each airing. `progress` is told the fraction done, and may raise Cancelled."""
    if not airings:
        return
    total_s, done = max(1.0, *(airing.end for airing in airings)), 0.0

    def report(reached_s: float) -> None:
        nonlocal done
        done = min(1.0, max(done, reached_s / total_s))
        if progress:
            progress(done)

    with ExitStack() as readers:
        try:
            splitter = _Splitter(
                recording, folder, lambda: readers.enter_context(closing(SpanReader(recording, report)))
            )
        except FileError as error:
            yield from [error] * len(airings)
            return
        digits = max(2, len(str(len(airings))))
        for number, airing in enumerate(airings, 1):
            report(airing.start if number > 1 else 0.0)
            try:
                yield splitter.write(airing, f"{number:0{digits}}")
            except FileError as error:
                yield error
    report(total_s)


class _Splitter:
    def __init__(self, recording: Path, folder: Path, new_reader: Callable[[], SpanReader]) -> None:
        self._recording, self._folder = recording, folder
        # The second is read only for songs that cannot be copied, and so never has to go back.
        self._packets, self._samples = new_reader(), new_reader()
        self._copied = copied_format(self._packets)
        self._form = self._copied or _encoded_format(self._packets)
        self._owner = _identity(recording)
        self._names = ClipNames(folder, self._form.suffix)
        self._earlier = _earlier_songs(folder, self._owner)

    def write(self, airing: Airing, number: str) -> Path:
        if not 0 <= airing.start < airing.end < float("inf"):
            raise no_audio(self._recording, airing.start, airing.end)
        tags = airing.tags or Tags(f"{UNKNOWN} {_time(airing.start)}")
        stem = safe_name(f"{number} " + " - ".join(filter(None, (tags.artist, tags.title))))
        output, found = self._names.claim(Path(stem + self._form.suffix), self._owner)
        if os.path.lexists(output) and not (found and found.owner == self._owner):
            raise FileError(output, "another file has this name")
        with failures_named(output), replacing(output) as partial, partial.open("w+b") as file:
            self._fill(file, airing, replace(tags, track=tags.track or int(number)))
        self._remove_twins(output, airing)
        return output

    def _fill(self, file: BinaryIO, airing: Airing, tags: Tags) -> None:
        span_ms = f"{round(1000 * airing.start)}to{round(1000 * airing.end)}"
        metadata = metadata_of(tags, Signature(self._owner, span_ms))
        cover = usable_cover(read_cover(airing.song)) if airing.song else None
        if self._copied:
            # A muxer refuses some damaged packets, which the decoder got past.
            with suppress(CannotCopy, av.InvalidDataError, av.ArgumentError):
                return copy_span(file, self._packets, (airing.start, airing.end), self._form, metadata, cover)
            file.seek(0)
            file.truncate()
        return encode(file, self._samples.excerpts(airing.start, airing.end), self._form, metadata, cover)

    def _remove_twins(self, output: Path, airing: Airing) -> None:
        """An earlier run cut the same airing under another name if its edges, tags or number have changed."""
        for path, (start, end, written) in list(self._earlier.items()):
            shared_s = min(end, airing.end) - max(start, airing.start)
            if shared_s > max(end - start, airing.end - airing.start) / 2:
                del self._earlier[path]
                with suppress(OSError):
                    if path != output and _version(path) == written:  # not rewritten by this run
                        path.unlink()


def _encoded_format(reader: SpanReader) -> Format:
    """FLAC comes here too: copied frames would keep the recording's numbering, which breaks seeking."""
    codec = reader.stream.codec_context.codec
    return FORMATS["flac" if codec.lossless and not codec.lossy else "mp3"]


def _identity(recording: Path) -> str:
    """By content, since a recorder may write every day's programme to the same path."""
    probes = hashlib.sha256()
    try:
        with recording.open("rb") as file:
            size = file.seek(0, os.SEEK_END)
            for index in range(_PROBES):
                file.seek(size * index // _PROBES)
                probes.update(file.read(_PROBE_BYTES))
    except OSError as error:
        raise FileError.from_os(recording, error) from error
    return digest(size, probes.hexdigest())


def _earlier_songs(folder: Path, owner: str) -> dict[Path, tuple[float, float, tuple[int, int]]]:
    """The start, end and version of each file that was split from this recording."""
    songs = {}
    with suppress(OSError):
        for path in folder.iterdir():
            signature = signature_of(path) if _NUMBERED.match(path.name) else None
            if signature and signature.owner == owner and (span := _SPAN_MS.fullmatch(signature.recipe)):
                songs[path] = (int(span[1]) / 1000, int(span[2]) / 1000, _version(path))
    return songs


def _version(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_ino, status.st_mtime_ns


def _time(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}h{minutes % 60:02}m{second:02}s"
