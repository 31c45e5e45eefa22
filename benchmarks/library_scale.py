"""How scanning, searching and memory grow with the library.

    python -m benchmarks.library_scale FOLDER [--sizes 3000 30000] [--analysed 500]

The collections are copies of a short MP3 cut from the first audio file in FOLDER, each with its own tags.
"""

import argparse
import random
import sys
import tempfile
import time
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import get_args

import numpy as np

from analysis.audio.decoder import open_audio
from benchmarks.measure import measure
from player.files.finding import find_audio
from player.library.home import Home
from player.library.library import Library, Query
from player.library.tracks import Sort
from testbed.command import CLIMAX
from testbed.sounds import save

WORDS = "love night blue river Café Über fire rain dance heart 사랑 하늘 夜空 さくら Весна road gold".split()  # noqa: SIM905
SEARCHES = ("", "e", "lo", "사", "cafe night", "весна", "nothing has this")
TAG_LIBRARY_ALONE = """
import os, sys
from tinytag import TinyTag
for folder, _, names in os.walk(sys.argv[1]):
    for name in names:
        TinyTag.get(os.path.join(folder, name))
"""


def id3(**frames: str) -> bytes:
    def seven_bit(size: int) -> bytes:
        return bytes(size >> shift & 0x7F for shift in (21, 14, 7, 0))

    texts = {name.encode(): b"\x03" + text.encode() for name, text in frames.items()}
    body = b"".join(name + seven_bit(len(text)) + b"\0\0" + text for name, text in texts.items())
    return b"ID3\x04\0\0" + seven_bit(len(body)) + body


def write_collection(root: Path, audio: bytes, size: int, album_tracks: int = 12) -> None:
    """Five albums an artist."""
    chance = random.Random(0)
    for number in range(size):
        if number % (5 * album_tracks) == 0:
            artist = f"{' '.join(chance.sample(WORDS, 2))} {number // (5 * album_tracks)}"
        if number % album_tracks == 0:
            album = f"{' '.join(chance.sample(WORDS, 2))} {number // album_tracks}"
            (root / artist / album).mkdir(parents=True)
        title, track = " ".join(chance.sample(WORDS, 3)), number % album_tracks + 1
        tag = id3(TIT2=title, TPE1=artist, TALB=album, TRCK=str(track), TDRC="2006")
        (root / artist / album / f"{track:02} {title}.mp3").write_bytes(tag + audio)


def slowest_search_ms(home: Path, sort: Sort) -> float:
    def best_ms(query: Query) -> float:
        times = []
        for _ in range(3):
            began = time.perf_counter()
            library.tracks.get(library.tracks.find(query)[:50])
            times.append(time.perf_counter() - began)
        return 1000 * min(times)

    with closing(Library(Home(home, home, home, home))) as library:
        return max(best_ms(Query(words, sort=sort)) for words in SEARCHES)


def time_scans(work: Path, audio: bytes, size: int, rounds: int) -> float:
    music = work / f"music-{size}"
    write_collection(music, audio, size)
    runs = []
    for turn in range(rounds):
        home = work / f"home-{size}-{turn}"
        floor = measure([sys.executable, "-c", TAG_LIBRARY_ALONE, music]).seconds
        scans = [measure([*CLIMAX, "scan", "--tags-only", music], home=home).seconds for _ in range(2)]
        runs.append((floor, *scans))
    floor, first, again = np.min(runs, axis=0)
    print(f"{size} tracks: tinytag alone {floor:.2f} s, scan {first:.2f} s ({first / floor:.2f} times that),")
    print(f"  unchanged rescan {again:.2f} s ({again / first:.2f} of the first)")
    searches = (f"{sort} {slowest_search_ms(home, sort):.0f}" for sort in get_args(Sort))
    print(f"  slowest search in ms, by order: {', '.join(searches)}", flush=True)
    return first


def measure_memory(work: Path, samples: np.ndarray, rate: int, songs: int) -> None:
    for count in (songs // 10, songs):
        music = work / f"songs-{count}"
        music.mkdir()
        for number in range(count):  # each a different sound, so that none is answered from the store
            save(music / f"{number}.wav", samples[number:], rate)
        cost = measure([*CLIMAX, "scan", "--jobs", "1", music])
        print(f"{count} songs analysed: peak {cost.peak_mib:.0f} MiB, {cost.seconds:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sizes", type=int, nargs="*", default=[3000, 30000])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--analysed", type=int, default=500, help="songs for the memory figure; 0 for none")
    args = parser.parse_args()
    source = next(file for file in find_audio([args.folder]) if isinstance(file, Path))
    with open_audio(source) as decoder:
        samples, rate = np.concatenate(list(islice(decoder.blocks(), 4))), decoder.rate
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        clip = save(work / "clip.mp3", samples[-rate // 2 :], rate, kind="mp3-cbr").read_bytes()
        audio = clip[10 + sum(byte << 7 * place for place, byte in enumerate(reversed(clip[6:10]))) :]
        times = [time_scans(work, audio, size, args.rounds) for size in args.sizes]
        if len(times) > 1:
            print(f"The scan grows {times[-1] / times[0]:.1f} times.")
        if args.analysed:
            measure_memory(work, samples, rate, args.analysed)


if __name__ == "__main__":
    main()
