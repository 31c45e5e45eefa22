"""Copies a span of a recording's packets into a tagged file, without encoding them again."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import BinaryIO

import av

from analysis.audio.span_reader import Piece, SpanReader
from player.export.encoder import CONTAINER_OPTIONS, append_chunk, attach
from player.export.formats import FORMATS, Format
from player.export.tagging import Cover, id3_chunk, vorbis_picture

_COPIED = {"mp3": "mp3", "aac": "m4a", "vorbis": "ogg", "opus": "opus"}
_COPIED |= {
    f"pcm_{kind}": "wav" for kind in ("u8", "s16le", "s24le", "s32le", "f32le", "f64le", "alaw", "mulaw")
}
_MP3_DECODER_DELAY = 529  # samples
_RUN_UP_S = 0.5  # longer than any packet and any decoder's delay
_LARGEST_ERROR_S = 0.08


class CannotCopy(Exception):
    """The span has a hole or a change of format, so a copy of its packets would not keep time."""


def copied_format(reader: SpanReader) -> Format | None:
    """The format that takes the recording's packets as they are."""
    return FORMATS.get(_COPIED.get(reader.stream.codec_context.codec.canonical_name, ""))


def copy_span(
    file: BinaryIO,
    reader: SpanReader,
    span: tuple[float, float],
    form: Format,
    metadata: Mapping[str, str],
    cover: Cover | None,
) -> None:
    """Raises CannotCopy, after writing part of the file."""
    start, end = span
    source = reader.pieces(start - _RUN_UP_S, end + _RUN_UP_S)
    packets = (
        _pcm_packets(source, start, end) if form.codec == "pcm" else _packets(reader, source, form, *span)
    )
    packet = next(packets, None)  # before the stream is used: reading may reopen the recording
    if packet is None:
        raise CannotCopy
    options = CONTAINER_OPTIONS.get(form.container, {})
    with av.open(file, "w", format=form.container, container_options=options) as container:
        container.metadata.update({"comment": metadata["comment"]} if form.container == "wav" else metadata)
        stream = container.add_stream_from_template(reader.stream, opaque=True)
        stream.time_base = packet.time_base
        if cover and form.container == "ogg":
            container.metadata["METADATA_BLOCK_PICTURE"] = vorbis_picture(cover)
        elif cover and form.container != "wav":
            attach(container, cover)
        while packet is not None:
            packet.stream = stream
            container.mux(packet)
            packet = next(packets, None)
    if form.container == "wav":
        append_chunk(file, id3_chunk(metadata, cover))


def _packets(
    reader: SpanReader, pieces: Iterable[Piece], form: Format, start: float, end: float
) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    """From the packet edge nearest to `start` for the nearest length. The run-up has negative times."""
    before: Piece | None = None
    begun = False
    rate, channels = reader.stream.codec_context.sample_rate, reader.stream.codec_context.channels
    dropped = _dropped_samples(form, reader.stream.codec_context.extradata)
    written, began_s = -dropped, 0.0
    for piece in pieces:
        middle_s = (piece.start + piece.end) / 2
        if middle_s < start - dropped / rate:
            before = piece
            continue
        # Some readers count the dropped samples in the length and some do not, so aim between them.
        if begun and middle_s - began_s > end - start - dropped / rate / 2:
            break
        if not begun:
            begun, began_s = True, piece.start + dropped / rate
            if abs(began_s - start) > _LARGEST_ERROR_S:
                raise CannotCopy
            if form.codec in ("aac", "vorbis") and before:  # each packet overlaps the one before
                yield _packet(before.data, -before.frame.samples, before.frame.samples, rate)
            elif form.codec == "vorbis":  # the recording's first packet gave no sound, so it is not here
                yield _packet(piece.data, -piece.frame.samples, piece.frame.samples, rate)
        in_step = abs(began_s + written / rate - piece.start) < _LARGEST_ERROR_S
        same = (piece.frame.sample_rate, piece.frame.layout.nb_channels) == (rate, channels)
        if not (in_step and same and piece.data and piece.copyable):
            raise CannotCopy
        yield _packet(piece.data, written, piece.frame.samples, rate)
        written += piece.frame.samples
    if abs(start + written / rate - min(end, reader.reached_s)) > _LARGEST_ERROR_S:
        raise CannotCopy


def _dropped_samples(form: Format, setup: bytes | None) -> int:
    """What a decoder leaves out at the start of the new file."""
    if form.codec == "libopus" and setup:
        return int.from_bytes(setup[10:12], "little")  # the pre-skip of RFC 7845
    return _MP3_DECODER_DELAY if form.container == "mp3" else 0


def _pcm_packets(pieces: Iterable[Piece], start: float, end: float) -> Iterator[av.Packet]:  # type: ignore[type-arg]
    written = 0
    for piece in pieces:
        rate, count = piece.frame.sample_rate, piece.frame.samples
        first, last = (min(count, max(0, round((time - piece.start) * rate))) for time in (start, end))
        if first < last:
            if abs(start + (written - first) / rate - piece.start) > _LARGEST_ERROR_S:
                raise CannotCopy
            width = len(piece.data) // count
            yield _packet(piece.data[first * width : last * width], written, last - first, rate)
            written += last - first


def _packet(data: bytes, first: int, count: int, rate: int) -> av.Packet:  # type: ignore[type-arg]
    packet = av.Packet(data)
    packet.pts, packet.dts, packet.duration, packet.time_base = first, first, count, Fraction(1, rate)
    packet.is_keyframe = True
    return packet
