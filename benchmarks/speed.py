"""The cost of `climax analyze` beside PyAV only decoding the same 192 kb/s stereo MP3s, and beside pychorus.

    python -m benchmarks.speed FOLDER [--against CHECKOUT]

Every figure is a whole process, start-up included. CHECKOUT is another version of this project, to run beside
this one. It needs the ffmpeg command; pychorus is used if it is installed.
"""

import argparse
import importlib.util
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import best_of, measure
from player.files.finding import find_audio
from testbed.command import CLIMAX

DECODE = """import av, sys
for name in sys.argv[1:]:
    with av.open(name) as file:
        for frame in file.decode(audio=0): pass"""
PYCHORUS = """import pychorus, sys
for name in sys.argv[1:]: pychorus.find_and_output_chorus(name, None, 15)"""
MIX_MINUTES = (15, 45)


def ffmpeg(*arguments: str | Path) -> None:
    subprocess.run(["ffmpeg", "-v", "error", *arguments], check=True)


def compare(songs: list[Path], against: Path | None) -> None:
    one_job = [*CLIMAX, "analyze", "--json", "--jobs", "1", *songs]
    commands = {
        "decode folder": [sys.executable, "-c", DECODE, *songs],
        "one job": one_job,
        "two jobs": [*CLIMAX, "analyze", "--json", "--jobs", "2", *songs],
        "decode song": [sys.executable, "-c", DECODE, songs[0]],
        "one song": [*CLIMAX, "analyze", "--json", songs[0]],
    }
    pairs = [("one job", "decode folder"), ("one song", "decode song"), ("one job", "two jobs")]
    if against:
        commands["the other version"] = ["env", "-C", against, f"PYTHONPATH={against.absolute()}", *one_job]
        pairs.append(("one job", "the other version"))
    costs = best_of(commands, rounds=5)
    if importlib.util.find_spec("pychorus"):
        costs["pychorus"] = measure([sys.executable, "-W", "ignore", "-c", PYCHORUS, *songs])
        pairs.append(("pychorus", "decode folder"))
    for name, cost in costs.items():
        print(f"{name}: {cost.seconds:.2f} s, {cost.peak_mib:.0f} MiB")
    for slow, quick in pairs:
        print(f"{slow} / {quick}: {costs[slow].seconds / costs[quick].seconds:.2f}")


def long_mixes(songs: list[Path], folder: Path) -> None:
    joined = "concat:" + "|".join(map(str, songs * 20))
    for minutes in MIX_MINUTES:
        ffmpeg("-i", joined, "-t", str(60 * minutes), "-c", "copy", mix := folder / f"mix{minutes}.mp3")
        floor = measure([sys.executable, "-c", DECODE, mix])
        for method in ("auto", "paper"):
            cost = measure([*CLIMAX, "analyze", "--json", "--method", method, mix])
            ratio = cost.seconds / floor.seconds
            print(f"{minutes} min, {method}: {ratio:.2f} x decoding, {cost.peak_mib:.0f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        songs = []
        for index, path in enumerate(each for each in find_audio([args.folder]) if isinstance(each, Path)):
            songs.append(Path(folder) / f"{index}.mp3")
            bare = ("-vn", "-write_xing", "0", "-id3v2_version", "0")  # so that they can be joined
            ffmpeg("-i", path, *bare, "-ac", "2", "-ar", "44100", "-b:a", "192k", songs[-1])
        compare(songs, args.against)
        long_mixes(songs, Path(folder))


if __name__ == "__main__":
    main()
