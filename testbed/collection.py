"""Small music collections, and a library's view of them."""

import av
import numpy as np

from player.jobs.scan import scan_tags
from player.library.library import Query
from testbed.sounds import RATE, save


def add_song(path, seed, kind="flac", **tags):
    """One second of a noise that only this seed makes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return save(path, np.random.default_rng(seed).normal(0, 0.1, RATE), kind=kind, tags=tags)


def rewrite(source, target, title):
    """Retag as another tool would, by copying the audio to a new container. The source is removed."""
    partial = target.with_name(f"partial{target.suffix}")
    with av.open(source) as old, av.open(partial, "w") as new:
        new.metadata.update(old.metadata | {"title": title})
        stream = new.add_stream_from_template(old.streams.audio[0], opaque=True)
        for packet in old.demux(audio=0):
            if packet.size:
                packet.stream = stream
                new.mux(packet)
    source.unlink()
    return partial.replace(target)


def scan(library, *folders):
    return list(scan_tags(library, folders or None))


def tracks(library, *words, **query):
    return library.tracks.get(library.tracks.find(Query(" ".join(words), **query)))
