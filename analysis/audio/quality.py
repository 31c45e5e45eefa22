"""How good a file's encoding is, as far as its header tells."""

from dataclasses import dataclass, field
from pathlib import Path

import av

from analysis.audio.container import open_container

# Roughly, how much more each codec makes of a bit than MP3 does.
_EFFICIENCY = {"opus": 1.6, "aac": 1.3, "vorbis": 1.3, "mp2": 0.7}


@dataclass(frozen=True, order=True)
class Quality:
    """Better compares greater."""

    lossless: bool
    worth: float  # bits a second: uncompressed if lossless, otherwise MP3's equivalent
    text: str = field(compare=False)


def quality_of(path: Path) -> Quality:
    with open_container(path) as container:
        stream = container.streams.audio[0].codec_context
        name = stream.codec.canonical_name
        if stream.codec.lossless and (not stream.codec.lossy or name == "wavpack"):  # seldom used lossily
            bits = min(stream.format.bits, 24)
            text = f"{name.partition('_')[0].upper()} {stream.sample_rate / 1000:g} kHz"
            return Quality(True, bits * stream.sample_rate * stream.channels, text)
        bit_rate = stream.bit_rate or 8 * (container.size or 0) * av.time_base / (container.duration or 1e18)
        return Quality(
            False, bit_rate * _EFFICIENCY.get(name, 1.0), f"{name.upper()} {bit_rate / 1000:.0f} kb/s"
        )
