"""The fingerprint index as the library grows: its size, a query's cost, and what queries answer.

    python -m benchmarks.identify_scale DATA [SONGS...]      (default: 1000 10000)

DATA is as for benchmarks.accuracy.identify. Songs beyond the real ones are spliced from real fingerprints,
moved by whole semitones and to other tempos, so that their hashes crowd together as real music's do. They
run backwards, or the wider search would rightly find the real songs in them. Costs are processor time, so
other work on the machine counts for little.
"""

import argparse
import time
import tracemalloc
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analysis.identify.fingerprint import Fingerprint
from analysis.identify.spectrum import BINS, HOP_S
from benchmarks.accuracy.identify import not_music, read_data, tally, temporary_index
from corpus.clips import CHANGES, CONDITIONS, RATE, Clip, changed_clips, clips
from player.library.caches.fingerprints import FingerprintIndex

SONG_S = 240.0
_PASSAGES = 10
_BATCH = 200  # songs added at once, to build the index sooner
_SONGS_SAMPLED = 50  # for the costs of adding one song and of finding its duplicates


def invented(real: Sequence[Fingerprint], random: np.random.Generator) -> Fingerprint:
    length = int(SONG_S / HOP_S / _PASSAGES)
    parts = []
    for passage in range(_PASSAGES):
        source = real[random.integers(len(real))]
        first = random.integers(source.frame_count - 2 * length)
        stretch = random.uniform(1.03, 1.25) ** random.choice([-1, 1])
        peaks = source.between(first, first + int(length / stretch))
        frames = (passage + 1) * length - ((source.frames[peaks] - first) * stretch).astype(np.int64)
        bins = source.bins[peaks] + random.uniform(-0.5, 0.5, len(frames))
        bins = np.rint(bins * 2 ** (random.choice([-4, -3, -2, -1, 1, 2, 3, 4]) / 12)).astype(np.int64) % BINS
        parts.append((frames * BINS + bins) * 2 + source.strong[peaks])
    cells = np.sort(np.concatenate(parts))
    return Fingerprint(SONG_S, *np.divmod(cells >> 1, BINS), (cells & 1).astype(bool))


def duplicates_cost_s(index: FingerprintIndex) -> float:
    sampled = sorted(index.sounds())[:_SONGS_SAMPLED]
    began = time.process_time()
    for sound in sampled:
        index.copies_of(sound)
    return (time.process_time() - began) / len(sampled)


def query_cost(index: FingerprintIndex, asked: Sequence[Clip]) -> str:
    seconds = []
    for clip in asked:
        began = time.process_time()
        index.match(clip.samples, RATE)
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    index.match(asked[0].samples, RATE)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"median {np.median(seconds):.3f} s, slowest {max(seconds):.3f} s, {peak / 1e6:.0f} MB allocated"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("songs", type=int, nargs="*", default=[1000, 10_000])
    options = parser.parse_args()
    fingerprints, songs, speech = read_data(options.data)
    known, strangers = dict(list(songs.items())[::2]), dict(list(songs.items())[1::2])
    asked = {condition: list(clips(known, speech, condition, each=5)) for condition in CONDITIONS}
    plain = [clip for row in CONDITIONS[:4] for clip in asked[row][::5]]
    asked |= {change: list(changed_clips(known, speech, change, "clean", each=5)) for change in CHANGES}
    asked["to refuse"] = not_music(speech, 16)
    asked["to refuse"] += [clip for row in CONDITIONS for clip in clips(strangers, speech, row, each=1)]
    asked["to refuse"] += [
        clip for row in CHANGES for clip in changed_clips(strangers, speech, row, "clean", each=1)
    ]
    random = np.random.default_rng(0)
    real = list(fingerprints.values())
    with temporary_index(
        {name: fingerprints[name] for name in fingerprints if name not in strangers}
    ) as index:
        for size in options.songs:
            for first in range(len(index.sounds()), size - _SONGS_SAMPLED, _BATCH):
                numbers = range(first, min(first + _BATCH, size - _SONGS_SAMPLED))
                index.add_all({f"invented {number}": invented(real, random) for number in numbers})
            began = time.process_time()
            for number in range(len(index.sounds()), size):
                index.add(f"invented {number}", invented(real, random))
            adding_s = (time.process_time() - began) / _SONGS_SAMPLED
            index.close()
            print(f"{size} songs: {index.path.stat().st_size / size / 1000:.1f} kB a song")
            print(f"  inventing and adding: {1000 * adding_s:.0f} ms a song")
            print(f"  plain query: {query_cost(index, plain)}")
            print(
                f"  changed query: {query_cost(index, [clip for row in CHANGES for clip in asked[row][::5]])}"
            )
            print(f"  refused query: {query_cost(index, asked['to refuse'][-10:])}")
            print(f"  duplicates: {1000 * duplicates_cost_s(index):.0f} ms a song")
            for name, row in asked.items():
                print(f"  {name}: {tally(index, row)}", flush=True)


if __name__ == "__main__":
    main()
