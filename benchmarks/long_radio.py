"""Time, memory and drift of `climax radio` on a long recording, beside a short one and beside decoding alone.

    python -m benchmarks.long_radio DATA [--hours 24]      (needs the ffmpeg command)

One programme, as a 44.1 kHz MP3 at 48 kb/s, is repeated to the length. Half of its songs are in the library.
A song that is played only in the last minute is the marker.
"""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

import av

from benchmarks.measure import measure
from benchmarks.speed import DECODE, ffmpeg
from corpus.programmes import build_programme, material
from testbed.command import CLIMAX
from testbed.sounds import save

ENCODING = ("-ar", "44100", "-ac", "1", "-b:a", "48k", "-write_xing", "0", "-id3v2_version", "0")
MARKER_FROM_S = 40
ENCODER_DELAY_S = 1105 / 44100


def seconds_of(path: Path) -> float:
    with av.open(path) as file:
        return float(sum(packet.duration * packet.time_base for packet in file.demux(audio=0) if packet.size))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--hours", type=float, default=24)
    args = parser.parse_args()
    songs, speech = material(args.data, "scoring")[:2]
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "music").mkdir()
        for song in (songs[0], *songs[1::2]):
            shutil.copy(song, work / "music")
        measure([*CLIMAX, "scan", work / "music"], home=work)
        samples, rate, _ = build_programme(songs[1:6], speech, seed=1)
        ffmpeg("-i", save(work / "once.wav", samples, rate), *ENCODING, once := work / "once.mp3")
        ffmpeg(
            "-i", songs[0], "-ss", str(MARKER_FROM_S), "-t", "55", "-vn", *ENCODING, marker := work / "m.mp3"
        )
        once_s = seconds_of(once)
        for repeats in (1, round(3600 * args.hours / once_s)):
            with (recording := work / "recording.mp3").open("wb") as file:
                for part in [once] * repeats + [marker]:
                    file.write(part.read_bytes())
            floor = measure([sys.executable, "-c", DECODE, recording])
            cost = measure([*CLIMAX, "radio", "--json", recording], home=work, output=work / "result")
            last = [each for each in json.loads((work / "result").read_bytes())["segments"] if each["match"]][
                -1
            ]
            drift_s = (
                last["start"] - last["match"]["offset"] + MARKER_FROM_S - repeats * once_s - ENCODER_DELAY_S
            )
            print(
                f"{repeats * once_s / 3600:.1f} h: {cost.seconds / floor.seconds:.2f} x decoding, "
                f"{cost.peak_mib:.0f} MiB, the marker {drift_s:+.2f} s out",
                flush=True,
            )


if __name__ == "__main__":
    main()
