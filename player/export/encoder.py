"""Turns blocks of samples into a tagged audio file."""

import os
import struct
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import BinaryIO, cast

import av
import numpy as np
from av.container import OutputContainer
from av.stream import Disposition

from analysis.audio.excerpt import Excerpt, resampled
from player.export.formats import Format
from player.export.tagging import Cover, id3_chunk, vorbis_picture

_BLOCK_SAMPLES = 1 << 15  # libvorbis puts each block on the stack, and crashes on a long one
_VORBIS_QUALITY = {192: 0.6, 256: 0.8, 320: 0.9}  # by stereo kb/s
CONTAINER_OPTIONS = {
    "mp3": {"id3v2_version": "3"},  # the version that Windows and car radios read best
    "mp4": {"brand": "M4A "},  # what FFmpeg's "ipod" writes; PyAV lets no cover into that one
    "wav": {"rf64": "auto"},
}
_LARGEST_RIFF_BYTES = 2**32 - 1


def encode(
    file: BinaryIO,
    excerpts: Iterable[Excerpt],
    form: Format,
    metadata: Mapping[str, str],
    cover: Cover | None = None,
) -> None:
    """Write the excerpts end to end. The first sets the quality, and all must have its channels."""
    source = iter(excerpts)
    first = next(source)
    rate = form.rate_for(first.rate)
    blocks = _blocks(chain([first], source), rate)
    options = CONTAINER_OPTIONS.get(form.container, {})
    with av.open(file, "w", format=form.container, container_options=options) as container:
        container.metadata.update({"comment": metadata["comment"]} if form.container == "wav" else metadata)
        if cover and form.container == "ogg":
            container.metadata["METADATA_BLOCK_PICTURE"] = vorbis_picture(cover)
        if form.codec == "vorbis":
            _encode_vorbis(container, blocks, form, replace(first, rate=rate))
        else:
            attached = None if form.container in ("ogg", "wav") else cover
            _encode_ffmpeg(container, blocks, form, replace(first, rate=rate), attached)
    if form.container == "wav":
        append_chunk(file, id3_chunk(metadata, cover))


def _blocks(excerpts: Iterable[Excerpt], rate: int) -> Iterator[np.ndarray]:
    for excerpt in excerpts:
        samples = resampled(excerpt.samples, excerpt.rate, rate)
        for first in range(0, samples.shape[1], _BLOCK_SAMPLES):
            yield np.ascontiguousarray(samples[:, first : first + _BLOCK_SAMPLES], np.float32)


def _encode_ffmpeg(
    container: OutputContainer, blocks: Iterable[np.ndarray], form: Format, like: Excerpt, cover: Cover | None
) -> None:
    channels = len(like.samples)
    layout = "mono" if channels == 1 else "stereo"
    codec = f"pcm_s{like.bits}le" if form.codec == "pcm" else form.codec
    stream = cast("av.AudioStream", container.add_stream(codec, rate=like.rate, layout=layout))
    if form.kbps:
        stream.bit_rate = 1000 * form.kbps_for(like.bit_rate, channels)
        stream.format = av.AudioFormat("flt" if codec == "libopus" else "fltp")
    else:
        stream.format = av.AudioFormat("s16" if like.bits == 16 else "s32")
    if cover:
        attach(container, cover)
    written = 0
    for block in blocks:
        frame = av.AudioFrame.from_ndarray(block, format="fltp", layout=layout)
        frame.sample_rate, frame.pts, frame.time_base = like.rate, written, Fraction(1, like.rate)
        written += frame.samples
        container.mux(stream.encode(frame))
    container.mux(stream.encode(None))


def attach(container: OutputContainer, cover: Cover) -> None:
    """The picture's bytes are copied; the codec only names their type."""
    stream = container.add_stream("png" if cover.kind == "png" else "mjpeg")
    stream.width, stream.height = cover.width, cover.height
    stream.pix_fmt = "rgb24" if cover.kind == "png" else "yuvj420p"
    stream.disposition = Disposition.attached_pic
    stream.metadata["comment"] = "Cover (front)"
    packet = av.Packet(cover.data)
    packet.stream, packet.pts, packet.dts, packet.time_base = stream, 0, 0, Fraction(1, 1)
    container.mux(packet)


def _encode_vorbis(
    container: OutputContainer, blocks: Iterable[np.ndarray], form: Format, like: Excerpt
) -> None:
    """PyAV has only FFmpeg's experimental encoder. soundfile has libvorbis, but writes no cover."""
    import soundfile  # late: the other formats do not need it

    channels = len(like.samples)
    level = 1 - _VORBIS_QUALITY[form.kbps_for(like.bit_rate, channels) * 2 // channels]
    with tempfile.TemporaryFile() as bare:
        with soundfile.SoundFile(
            bare.fileno(), "w", like.rate, channels, "VORBIS", None, "OGG", False, compression_level=level
        ) as writer:
            for block in blocks:
                writer.write(block.T)
        bare.seek(0)
        with av.open(bare, "r", format="ogg") as encoded:
            stream = container.add_stream_from_template(encoded.streams.audio[0], opaque=True)
            for packet in encoded.demux():
                if packet.size:
                    packet.stream = stream
                    container.mux(packet)


def append_chunk(file: BinaryIO, chunk: bytes) -> None:
    end = file.seek(0, os.SEEK_END)
    if end + len(chunk) < _LARGEST_RIFF_BYTES:
        size = end + file.write(bytes(end % 2) + chunk) - 8
        file.seek(4)
        file.write(struct.pack("<I", size))
