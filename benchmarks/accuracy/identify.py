"""How often fingerprints name a clip, refuse a stranger and group copies.

    python -m benchmarks.accuracy.identify DATA [CLIPS]

DATA holds the folders songs, drops, speech and singing. CLIPS is for each song and row (default 12).
Every other song and speaker, from the first, served to choose the constants. Clips come from the rest.
"""

import argparse
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import product
from pathlib import Path

import numpy as np
import soxr

from analysis.arrays import Floats
from analysis.audio.decoder import open_audio
from analysis.identify.duplicates import grouped
from analysis.identify.fingerprint import Fingerprint, Fingerprinter
from corpus.clips import (
    CHANGES,
    CLIP_S,
    CONDITIONS,
    RATE,
    Clip,
    audio_files,
    changed_clips,
    clips,
    encoded,
    excerpt,
    load,
    mixed,
    noise,
)
from player.library.caches.fingerprints import FingerprintIndex
from player.library.home import Home
from testbed.memory_index import fingerprint_of

COPIES = [("mp3-cbr", 64_000), ("m4a", 48_000), ("opus", 32_000), ("mp3-cbr", 32_000)]


@contextmanager
def temporary_index(fingerprints: dict[str, Fingerprint]) -> Iterator[FingerprintIndex]:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(FingerprintIndex(Home(*[Path(folder)] * 4))) as index,
    ):
        for sound, fingerprint in fingerprints.items():
            index.add(sound, fingerprint)
        yield index


def read_data(data: Path) -> tuple[dict[str, Fingerprint], dict[str, Floats], list[Floats]]:
    """Return every song's fingerprint, and the songs and speech that chose nothing."""
    fingerprints, songs = {}, {}
    decoding_s = fingerprinting_s = 0.0
    for number, path in enumerate(audio_files(data / "songs", data / "drops")):
        began = time.process_time()
        with open_audio(path) as decoder:
            blocks = list(decoder.blocks())
        decoded = time.process_time()
        fingerprinter = Fingerprinter(decoder.rate)
        for block in blocks:
            fingerprinter.feed(block)
        fingerprints[path.stem] = fingerprinter.finish()
        decoding_s += decoded - began
        fingerprinting_s += time.process_time() - decoded
        if number % 2:
            songs[path.stem] = soxr.resample(np.concatenate(blocks), decoder.rate, RATE)
    print(f"Fingerprinting takes {fingerprinting_s / decoding_s:.2f} of the time of decoding")
    return fingerprints, songs, [load(path) for path in audio_files(data / "speech")[1::4]]


def tally(index: FingerprintIndex, asked: Sequence[Clip]) -> str:
    outcomes: Counter[str] = Counter()
    for clip in asked:
        match = index.match(clip.samples, RATE)
        if match is None:
            outcomes["no match"] += 1
        elif match.sound != clip.song:
            outcomes["wrong song"] += 1
        elif abs(match.speed - clip.speed) > 0.01 or abs(match.pitch - clip.pitch) > 0.1:
            outcomes["right song, other speed"] += 1
        else:
            outcomes["right" if abs(match.offset - clip.offset) <= 0.1 else "right song, other place"] += 1
    return f"{len(asked)} clips; " + "; ".join(
        f"{name} {n / len(asked):.1%}" for name, n in outcomes.most_common()
    )


def not_music(speech: Sequence[Floats], count: int) -> list[Clip]:
    random = np.random.default_rng(0)
    length = round(CLIP_S * RATE)
    sounds = [excerpt(speech, length, random) for _ in range(count)]
    sounds += [noise(length, random) for _ in range(count // 4)] + [np.zeros(length, np.float32)]
    return [Clip(encoded(sound), "", 0) for sound in sounds]


def report_duplicates(
    fingerprints: dict[str, Fingerprint], songs: dict[str, Floats], singing: Sequence[Floats]
) -> None:
    random = np.random.default_rng(0)
    versions = dict(fingerprints)
    for number, (name, song) in enumerate(songs.items()):
        kind, bit_rate = COPIES[number % len(COPIES)]
        lead_in = 0.03 * noise(random.integers(RATE // 2, 5 * RATE), random)  # hiss at -50 dB
        copy = encoded(np.concatenate((lead_in, 0.5 * song)), kind=kind, bit_rate=bit_rate)
        versions[f"{name} copy"] = fingerprint_of(copy, RATE)
        for singer, louder_db in enumerate((-3, -9)):
            voice = np.resize(np.concatenate(singing[singer::2]), len(song))
            voice[np.arange(len(song)) // (20 * RATE) % 2 == 0] = 0  # sings half of the time
            versions[f"{name} sung {singer}"] = fingerprint_of(mixed(song, voice, louder_db), RATE)
    with temporary_index(versions) as index:
        groups = grouped({sound: index.copies_of(sound) for sound in versions})
    right = sum([name, f"{name} copy"] in groups for name in songs)
    print(
        f"Duplicates among {len(versions)}: {right} of {len(songs)} pairs, {len(groups) - right} wrong groups"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("clips", type=int, nargs="?", default=12)
    options = parser.parse_args()
    data, each = options.data, options.clips
    fingerprints, songs, speech = read_data(data)
    asked = {condition: list(clips(songs, speech, condition, each=each)) for condition in CONDITIONS}
    for change, condition in product(CHANGES, CONDITIONS[:2]):
        asked[f"another {change}, {condition}"] = list(
            changed_clips(songs, speech, change, condition, each=each // 2)
        )
    with temporary_index(fingerprints) as index:
        for condition in asked:
            print(f"{condition}: {tally(index, asked[condition])}", flush=True)
        for seconds in (2, 4):
            print(
                f"clean, {seconds} s:",
                tally(index, list(clips(songs, speech, "clean", each=5, seconds=seconds))),
            )
        print("speech, noise and silence:", tally(index, not_music(speech, 4 * each)))
        index.keep_only(set(fingerprints) - set(songs))
        print(
            "songs not in the library:", tally(index, [clip for row in asked.values() for clip in row[::2]])
        )
    report_duplicates(fingerprints, songs, [load(path) for path in audio_files(data / "singing")[1::3]])


if __name__ == "__main__":
    main()
