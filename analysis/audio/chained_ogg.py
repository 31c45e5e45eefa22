"""Reads an Ogg file of several streams end to end, as a recorded internet station is.

FFmpeg follows such a chain only while the codec, rate and channels stay the same, so each link is
opened anew.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import BinaryIO

import av
from av.container import InputContainer

Reader = Callable[[InputContainer], "Iterator[av.Packet]"]  # type: ignore[type-arg]

_FIRST_PAGE = b"OggS\x00\x02" + bytes(8)  # RFC 3533: version 0, the start of a stream, no sound yet
_HEADER_BYTES = 27
_SEARCHED_BYTES = 1 << 18


def chained_packets(container: InputContainer, read: Reader) -> "Iterator[av.Packet]":  # type: ignore[type-arg]
    """From where `container` stands, with times that run on. `read` gives the packets of one link."""
    with open(container.name.removeprefix("file:"), "rb") as file:  # noqa: PTH123 (it is text)
        start, searched, last = None, 0, None
        for packet in read(container):
            # The search keeps just ahead, so that a caller who wants one packet does not read it all.
            while (position := packet.pos or 0) > searched and not start:
                start, searched = _search(file, searched or position)
            if start and position >= start:
                break
            last = packet if packet.size else last
            yield packet
        start = start or _next_link(file, searched or _after_first_pages(file, 0))
        while start:
            end = _next_link(file, _after_first_pages(file, start))
            with suppress(av.FFmpegError), _open_link(container.name, start, end) as link:
                if link.streams.audio and link.streams.audio[0].codec_context:
                    for packet in _following(last, read(link)):
                        yield (last := packet)
            start = end


def _open_link(url: str, start: int, end: int | None) -> InputContainer:
    """The bytes before it are skipped and not cut off, so that a packet's position is still the file's."""
    return av.open(
        f"subfile,,start,0,end,{end or 0},,:{url}",
        format="ogg",
        metadata_errors="replace",
        container_options={"protocol_whitelist": "subfile,file", "skip_initial_bytes": str(start)},
    )


def _following(before: "av.Packet | None", packets: "Iterator[av.Packet]") -> "Iterator[av.Packet]":  # type: ignore[type-arg]
    """A link's own times begin anywhere."""
    reached_s = Fraction(0)
    if before is not None and before.time_base:
        length_s = (before.duration or 0) * before.time_base  # a last packet's may have wrapped round
        reached_s = (before.pts or 0) * before.time_base + (length_s if length_s < 1 else 0)
    shift = None
    for packet in packets:
        if packet.pts is not None and packet.time_base:
            shift = round(reached_s / packet.time_base) - packet.pts if shift is None else shift
            packet.pts = packet.dts = packet.pts + shift
        if packet.size:
            yield packet


def _search(file: BinaryIO, position: int) -> tuple[int | None, int]:
    """Where a link starts in the next stretch, if one does, and where the stretch after it begins."""
    file.seek(position)
    found = file.read(_SEARCHED_BYTES + len(_FIRST_PAGE)).find(_FIRST_PAGE)
    return position + found if found >= 0 else None, position + _SEARCHED_BYTES


def _next_link(file: BinaryIO, position: int) -> int | None:
    start, size = None, file.seek(0, 2)
    while not start and position < size:
        start, position = _search(file, position)
    return start


def _after_first_pages(file: BinaryIO, position: int) -> int:
    """A link begins with one page for each of its streams, such as a video's and its sound's."""
    file.seek(position)
    while (header := file.read(_HEADER_BYTES)).startswith(_FIRST_PAGE):
        position = file.seek(sum(file.read(header[-1])), 1)
    return position
