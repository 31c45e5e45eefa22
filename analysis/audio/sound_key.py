"""The name under which everything about a recording is stored. The code calls it the song's `sound`."""

import hashlib
from pathlib import Path

from analysis.audio.container import audio_packets, open_container, seek_before
from analysis.audio.plain_mp3 import packet_bytes
from analysis.limits import Limit
from analysis.parts import Part, file_of, part_at

_HASHED_BYTES = 1 << 20  # read at a time


def sound_key(path: Path, limit: Limit | None = None) -> str:
    """Return a name for the file's sound that its path, its tags and its container do not change."""
    if (part := part_at(path)) and (part.first or part.last):
        return _key_of_part(part)
    digest, path = hashlib.sha256(), file_of(path)
    with open_container(path, limit) as container:
        codec = container.streams.audio[0].codec_context
        held_back = b""
        if container.format.name == "mp3" and (places := packet_bytes(path, container)):
            with path.open("rb") as file:
                file.seek(places.start)
                for first in places[::_HASHED_BYTES]:
                    digest.update(file.read(min(_HASHED_BYTES, places.stop - first)))
        else:
            for packet in audio_packets(container):
                if packet.size:
                    digest.update(held_back)
                    held_back = bytes(packet)
        # The last compressed packet may carry a trailing ID3v1 or APE tag. PCM has no such tail, and
        # each container cuts it into packets differently, so there every byte counts.
        if codec.name.startswith("pcm") or digest.digest() == hashlib.sha256().digest():
            digest.update(held_back)
        digest.update(f"{codec.sample_rate} {codec.channels}".encode())
    return digest.hexdigest()[:32]


def _key_of_part(part: Part) -> str:
    """From its own packets, so that an album is read once and not once for each track."""
    digest, held_back = hashlib.sha256(f"{part.first}-{part.last}".encode()), b""
    with open_container(part.file) as container:
        start_s = seek_before(container, part.start - 1) + part.start
        for packet in audio_packets(container):
            time_s = float((packet.pts or 0) * (packet.time_base or 0))
            if part.length and time_s >= start_s + part.length:
                break
            if packet.size and time_s + float((packet.duration or 0) * (packet.time_base or 0)) >= start_s:
                digest.update(held_back or bytes(packet))  # as above; but it may have only one packet
                held_back = bytes(packet)
    return digest.hexdigest()[:32]
