"""Whether an altered copy of a song gets the same choruses: the F-measure of their starts, within 3 s.

python -m benchmarks.robustness FOLDER      (needs the ffmpeg command)
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from analysis.song import analyse_song
from benchmarks.scoring import TOLERANCE_S, event_f
from player.library.files import find_audio

SHARP = 2 ** (1 / 36)
ALTERATIONS = {  # name: (ffmpeg's options, suffix, seconds of delay, speed)
    "40 kb/s": (["-b:a", "40k", "-ar", "22050"], ".mp3", 0, 1),
    "24 dB quieter": (["-af", "volume=-24dB"], ".wav", 0, 1),
    "after 7 s of silence": (["-af", "adelay=7000:all=1"], ".wav", 7, 1),
    "a third of a semitone sharp": (
        ["-af", f"aresample=44100,asetrate={44100 * SHARP:.0f}"],
        ".wav",
        0,
        SHARP,
    ),
}


def chorus_starts(path: Path) -> list[float]:
    return [chorus.start for chorus in analyse_song(path).structure.choruses]


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    originals = {path: chorus_starts(path) for path in find_audio(sys.argv[1:]) if isinstance(path, Path)}
    with tempfile.TemporaryDirectory() as folder:
        for name, (options, suffix, delay_s, speed) in ALTERATIONS.items():
            copy, agreement = Path(folder) / f"copy{suffix}", []
            for path, starts in originals.items():
                subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", path, "-vn", *options, copy], check=True)
                found = [(start - delay_s) * speed for start in chorus_starts(copy)]
                agreement.append(event_f(found, starts, TOLERANCE_S))
            print(f"{name}: {fmean(agreement):.3f} over {len(agreement)} songs", flush=True)


if __name__ == "__main__":
    main()
