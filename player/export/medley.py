"""One file that joins clips of many songs, and its cue sheet."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis.audio.excerpt import Excerpt, read_excerpt, resampled
from analysis.errors import FileError
from analysis.span import Span
from player.export.clips import ClipOptions, check_replaceable, failures_named, shaped
from player.export.cue import CueTrack, is_our_cue, write_cue
from player.export.encoder import encode
from player.export.formats import FORMATS
from player.export.tagging import Signature, metadata_of, signature_of
from player.files.atomic import replacing
from player.files.tags import Tags, read_tags

_RATE = 44100  # Hz, or the nearest that the format has
_BLOCK_BYTES = 1 << 22


@dataclass(frozen=True)
class Piece:
    excerpt: Excerpt  # stereo, at the medley's rate
    tags: Tags


def cut_piece(source: Path, span: Span, options: ClipOptions) -> Piece:
    excerpt = read_excerpt(source, span)
    rate = FORMATS[options.format].rate_for(_RATE)
    samples = resampled(excerpt.samples, excerpt.rate, rate)
    stereo = replace(excerpt, samples=np.broadcast_to(samples, (2, samples.shape[1])), rate=rate)
    return Piece(shaped(stereo, options), read_tags(source))


class Medley:
    """Pieces wait on disk, so that memory stays flat and the best source sets the quality.

    Every method raises FileError when the output cannot be written.
    """

    def __init__(self, output: Path, options: ClipOptions) -> None:
        self._output, self._cue = output, output.with_suffix(".cue")
        self._format = FORMATS[options.format]
        self._rate = self._format.rate_for(_RATE)
        self._tracks: list[CueTrack] = []
        self._length = self._bits = self._bit_rate = 0
        self._check_names()
        with failures_named(output):
            output.parent.mkdir(parents=True, exist_ok=True)
            # Beside the output, because the system's temporary folder may be in memory.
            self._spool = tempfile.TemporaryFile(dir=output.parent)  # noqa: SIM115 (see close)

    def add(self, piece: Piece) -> float:
        """Return where the piece starts, in seconds."""
        with failures_named(self._output):
            self._spool.write(piece.excerpt.samples.T.astype(np.float32).tobytes())
        self._tracks.append(CueTrack(self._length / self._rate, piece.tags.title, piece.tags.artist))
        self._length += piece.excerpt.samples.shape[1]
        self._bits = max(self._bits, piece.excerpt.bits)
        self._bit_rate = max(self._bit_rate, piece.excerpt.bit_rate)
        return self._tracks[-1].start

    def finish(self) -> None:
        if not self._tracks:
            raise FileError(self._output, "there is no song to join")
        tags = Tags.from_name(self._output)
        with failures_named(self._output), replacing(self._output) as partial:
            with partial.open("wb") as file:
                encode(file, self._spooled(), self._format, metadata_of(tags, Signature()))
            self._check_names()
            write_cue(self._cue, self._output, self._tracks, title=tags.title)

    def close(self) -> None:
        with failures_named(self._output):
            self._spool.close()

    def _check_names(self) -> None:
        check_replaceable(self._output)
        if (found := signature_of(self._output)) and found.owner:
            raise FileError(self._output, "a song's clip has this name; choose another")
        if os.path.lexists(self._cue) and not is_our_cue(self._cue):
            raise FileError(self._cue, "it exists and was not made by Climax Player; choose another name")

    def _spooled(self) -> Iterator[Excerpt]:
        self._spool.seek(0)
        while block := self._spool.read(_BLOCK_BYTES):
            samples = np.frombuffer(block, np.float32).reshape(-1, 2).T
            yield Excerpt(samples, self._rate, self._bits, self._bit_rate)
