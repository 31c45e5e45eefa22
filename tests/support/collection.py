"""Small music collections, and a library's view of them."""

import subprocess

import numpy as np

from player.jobs.scan import scan_tags
from player.library.library import Query
from tests.support.sounds import RATE, save


def add_song(path, seed, kind="flac", **tags):
    """One second of a noise that only this seed makes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return save(path, np.random.default_rng(seed).normal(0, 0.1, RATE), kind=kind, tags=tags)


def rewrite(source, target, title):
    """Retag as another tool would, by copying the audio to a new container. The source is removed."""
    partial = target.with_name(f"partial{target.suffix}")
    command = ["ffmpeg", "-nostdin", "-v", "error", "-i", source, "-c", "copy"]
    subprocess.run([*command, "-metadata", f"title={title}", partial], check=True)
    source.unlink()
    return partial.replace(target)


def scan(library, *folders):
    return list(scan_tags(library, folders or None))


def tracks(library, *words, **query):
    return library.tracks.get(library.tracks.find(Query(" ".join(words), **query)))
