"""Tells, without decoding, why a file is of no use: it is text, it is encrypted, or it is too long."""

import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

import av
from av.container import InputContainer

DRM = "it is copy-protected (DRM), so only the program of the shop that sold it can play it"

_DRM_CODEC_TAGS = ("drms", "aavd", "enca")  # iTunes, Audible, and MP4's common encryption
_DRM_ASF_TAGS = ("ASF_Protection_Type", "encryption")  # FFmpeg's names for Windows Media's DRM objects
_SNIFFED_BYTES = 1024
_WEB_PAGE = re.compile(rb"<(!doctype html|html|head|body)\b", re.IGNORECASE)
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SEEK_ERROR_S = 60.0
_MOST_PROBED_PACKETS = 10_000


def why_unreadable(path: Path) -> str:
    """The cause for a regular file in which FFmpeg finds no sound."""
    with suppress(OSError), path.open("rb") as file:
        start = file.read(_SNIFFED_BYTES)
        if not _BINARY.search(start):
            if _WEB_PAGE.search(start):
                return "it is not audio but a web page; download it again"
            if start.isascii():
                return "it is not audio but text"
    return "it is not audio, or its header is damaged"


def declares_drm(container: InputContainer) -> bool:
    if container.format.name == "asf":
        return any(name in container.metadata for name in _DRM_ASF_TAGS)
    codec = container.streams.audio[0].codec_context
    with suppress(UnicodeDecodeError):  # a tag need not be letters
        return codec is not None and codec.codec_tag in _DRM_CODEC_TAGS
    return False


def is_encrypted(packet: "av.Packet") -> bool:  # type: ignore[type-arg]
    """With common encryption, FFmpeg reports the codec that is inside, and only the packets tell."""
    return hasattr(packet, "has_sidedata") and packet.has_sidedata("encryption_info")  # from PyAV 16


def claims_more_than(container: InputContainer, seconds: float) -> bool:
    return (container.duration or 0) > seconds * av.time_base


def has_sound_after(container: InputContainer, seconds: float) -> bool:
    """Seek there and look, which spends the container.

    The header alone is not believed: that of a file cut short, or written to a pipe, claims too much.
    """
    stream = container.streams.audio[0]
    tick_s = float(stream.time_base or 0)
    target_s = (stream.start_time or 0) * tick_s + seconds
    with suppress(av.FFmpegError, IndexError):  # IndexError: damage made FFmpeg announce a new stream
        container.seek(round(target_s * av.time_base))
        for packet in islice(container.demux(stream), _MOST_PROBED_PACKETS):
            if packet.size and packet.pts is not None and packet.pts * tick_s > target_s:
                return packet.pts * tick_s < target_s + _SEEK_ERROR_S  # further off is a damaged timestamp
    return False
