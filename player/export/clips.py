"""Chooses a song's clip and writes it."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import av

from analysis.audio.excerpt import Excerpt, read_excerpt
from analysis.errors import FileError
from analysis.message import Message
from analysis.parts import file_of
from analysis.song import SongAnalysis
from analysis.span import Span
from player.export.encoder import encode
from player.export.formats import FORMATS
from player.export.shaping import at_loudness, fade
from player.export.tagging import Signature, metadata_of, signature_of, usable_cover
from player.files.atomic import write_whole
from player.files.covers import read_cover
from player.files.outputs import write_failure
from player.files.tags import read_tags

_LONGEST_BAR_S = 6.0  # four beats at 40 a minute; a bar line further back belongs to another passage
_NO_BATCH = Signature()


@dataclass(frozen=True)
class ClipOptions:
    seconds: float = 30.0
    format: str = "mp3"  # a key of FORMATS
    loudness_lufs: float | None = None  # None keeps the source's level
    fade_s: float = 1.0  # the fade out; the fade in takes a quarter of it


def choose_span(analysis: SongAnalysis, seconds: float) -> Span:
    """From the climax, or from an earlier bar if the song would end first. A shorter song is given whole."""
    latest = analysis.duration - seconds
    if latest <= 0:
        return Span(0.0, analysis.duration)
    climax = analysis.structure.climax
    start = climax.start if climax else 0.0
    if start > latest:
        bars = (bar for bar in analysis.structure.bars if max(0, latest - _LONGEST_BAR_S) <= bar <= latest)
        start = max(bars, default=latest)
    return Span(start, start + seconds)


def write_clip(
    source: Path, span: Span, output: Path, options: ClipOptions, signature: Signature = _NO_BATCH
) -> None:
    """Write the span, whatever `options.seconds` says, whole or not at all. Raises FileError."""
    with suppress(OSError):
        if output.samefile(file_of(source)):
            raise FileError(output, "a clip cannot replace its own source")
    check_replaceable(output, signature)
    excerpt = shaped(read_excerpt(source, span), options)
    metadata = metadata_of(read_tags(source), signature)
    encoded = io.BytesIO()  # in memory, so that a killed worker seldom leaves a partial file behind
    with failures_named(output):
        encode(encoded, [excerpt], FORMATS[options.format], metadata, usable_cover(read_cover(source)))
        check_replaceable(output, signature)  # another run may have taken the name meanwhile
        write_whole(output, encoded.getvalue())


def shaped(excerpt: Excerpt, options: ClipOptions) -> Excerpt:
    samples = excerpt.samples.copy()
    fade(samples, excerpt.rate, options.fade_s)
    if options.loudness_lufs is not None:
        samples = at_loudness(samples, excerpt.rate, options.loudness_lufs)
    return replace(excerpt, samples=samples)


def check_replaceable(output: Path, signature: Signature = _NO_BATCH) -> None:
    """Only our own clips are replaced, and by a batch only those that it made from the same source."""
    if not os.path.lexists(output):
        return
    found = signature_of(output)
    if found is None:
        raise FileError(output, "it exists and is not a clip made by Climax Player; choose another name")
    if signature.owner and found.owner != signature.owner:
        raise FileError(output, "another clip has this name")


@contextmanager
def failures_named(output: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_failure(output, error) from error
    except av.FFmpegError as error:
        raise FileError(output, Message("it cannot be encoded ({cause})", cause=error.strerror)) from error
