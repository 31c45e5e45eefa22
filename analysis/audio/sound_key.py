"""The name under which everything about a recording is stored. The code calls it the song's `sound`."""

import hashlib
from pathlib import Path

from analysis.audio.container import audio_packets, open_container
from analysis.audio.plain_mp3 import packet_bytes
from analysis.limits import Limit

_HASHED_BYTES = 1 << 20  # read at a time


def sound_key(path: Path, limit: Limit | None = None) -> str:
    """Return a name for the file's sound that its path, its tags and its container do not change."""
    digest = hashlib.sha256()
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
