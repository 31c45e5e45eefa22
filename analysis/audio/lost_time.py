"""Restores the time that damage takes out of a stream with no timestamps, such as MP3."""

from collections.abc import Iterator

import av

UNTIMED_CONTAINERS = ("mp3", "aac")

_LARGEST_FRAME_BYTES = 1500
_FRAMES_TO_RECOVER = 8  # junk can pass for a frame now and then
_TAG_MARKS = (b"ID3\x02", b"ID3\x03", b"ID3\x04", b"APETAGEX")


def keeping_time(packets: "Iterator[av.Packet]") -> "Iterator[av.Packet]":  # type: ignore[type-arg]
    """FFmpeg glues junk on to a packet and counts it as one frame. Here junk lasts as long as its bytes would
    at the mean bit rate so far, which is exact for a constant rate."""
    good_bytes = good_ticks = shift = recovering = 0
    damage_position = damage_ticks = 0
    for packet in packets:
        if packet.pts is None or packet.pos is None or not packet.duration:
            yield packet
            continue
        if recovering:
            due = damage_ticks + (packet.pos - damage_position) * good_ticks // good_bytes
            shift, recovering = due - packet.pts, recovering - 1
        if shift:
            packet.pts = packet.dts = packet.pts + shift
        if (
            packet.size <= _LARGEST_FRAME_BYTES
            or packet.size * good_ticks <= 3 * good_bytes * packet.duration
        ):
            if not recovering:
                good_bytes, good_ticks = good_bytes + packet.size, good_ticks + packet.duration
        elif good_bytes and not _holds_a_tag(packet):
            if not recovering:
                damage_position, damage_ticks = packet.pos, packet.pts
            recovering = _FRAMES_TO_RECOVER
        yield packet


def _holds_a_tag(packet: "av.Packet") -> bool:  # type: ignore[type-arg]
    """Files joined end to end have tags, and perhaps covers, between them. Those take no time."""
    start = bytes(packet)[: 2 * _LARGEST_FRAME_BYTES]
    return any(mark in start for mark in _TAG_MARKS)
