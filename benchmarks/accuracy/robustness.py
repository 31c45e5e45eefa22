"""Whether an altered copy of a song gets the same choruses and climax, within 3 s.

python -m benchmarks.accuracy.robustness FOLDER...      (needs the ffmpeg command)
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from analysis.allocator import keep_freed_memory
from analysis.song import analyse_song
from corpus.scoring import TOLERANCE_S, event_f
from player.files.finding import find_audio

SHARP = 2 ** (1 / 36)
ALTERATIONS = {  # name: (ffmpeg's options, suffix, seconds of delay, speed)
    "40 kb/s": (["-b:a", "40k", "-ar", "22050"], ".mp3", 0, 1),
    "MP3, 128 kb/s, no header": (["-b:a", "128k", "-write_xing", "0"], ".mp3", 0, 1),
    "Opus, 64 kb/s": (["-b:a", "64k"], ".opus", 0, 1),
    "AAC, 96 kb/s": (["-b:a", "96k", "-aac_coder", "fast"], ".m4a", 0, 1),
    "24 dB quieter": (["-af", "volume=-24dB"], ".wav", 0, 1),
    "after 7 s of silence": (["-af", "adelay=7000:all=1"], ".wav", 7, 1),
    "a third of a semitone sharp": (
        ["-af", f"aresample=44100,asetrate={44100 * SHARP:.0f}"],
        ".wav",
        0,
        SHARP,
    ),
}


def starts_of(path: Path) -> list[float]:
    """That of the climax, then those of the choruses."""
    structure = analyse_song(path).structure
    return [span.start for span in (structure.climax, *structure.choruses)]


def compare(path: Path) -> list[tuple[float, bool]]:
    """For each alteration: the F-measure of the choruses' starts, and whether the climax stays."""
    (climax, *choruses), marks = starts_of(path), []
    with tempfile.TemporaryDirectory() as folder:
        for options, suffix, delay_s, speed in ALTERATIONS.values():
            copy = Path(folder) / f"copy{suffix}"
            subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", path, "-vn", *options, copy], check=True)
            moved, *found = ((start - delay_s) * speed for start in starts_of(copy))
            marks.append((event_f(found, choruses, TOLERANCE_S), abs(moved - climax) <= TOLERANCE_S))
    return marks


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    keep_freed_memory()
    with multiprocessing.Pool() as pool:
        songs = pool.map(compare, [path for path in find_audio(sys.argv[1:]) if isinstance(path, Path)], 1)
    for name, marks in zip(ALTERATIONS, zip(*songs, strict=True), strict=True):
        agreement, kept = zip(*marks, strict=True)
        print(f"{name}: chorus starts F {fmean(agreement):.3f}, climax kept in {sum(kept)} of {len(kept)}")


if __name__ == "__main__":
    main()
