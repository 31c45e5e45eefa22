"""The cost of a clip beside FFmpeg's for the same span, and our loudness beside its meter's.

    python -m benchmarks.previews FOLDER [SONGS]      (needs the ffmpeg command)

Costs are processor time, so other work on the machine counts for little.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

from analysis.audio.excerpt import read_excerpt
from analysis.loudness import loudness_of
from analysis.span import Span
from player.export.clips import ClipOptions, write_clip
from player.export.formats import FORMATS
from player.files.finding import find_audio
from testbed.command import climax

ENCODERS = {
    "mp3": "libmp3lame",
    "m4a": "aac",
    "ogg": "libvorbis",
    "opus": "libopus",
    "flac": "flac",
    "wav": "pcm_s16le",
}
CATALOGUE_SONGS = 10_000_000


def used_s() -> float:
    return sum(os.times()[:4])


def ffmpeg(song: Path, span: Span, *arguments: str | Path) -> str:
    cut = ["-ss", str(span.start), "-t", str(span.length), "-i", song, "-vn"]
    command = ["ffmpeg", "-nostdin", "-y", *cut, *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True, errors="replace").stderr


def preview(songs: list[Path], out: Path) -> tuple[float, dict[Path, Span]]:
    began = used_s()
    done = climax(
        "preview", *songs, "--out", out, "--jobs", 1, "--json", CLIMAX_HOME=str(out.parent / "home")
    )
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    return used_s() - began, {Path(line["path"]): Span(line["start"], line["end"]) for line in lines}


def compare(spans: dict[Path, Span], name: str, scratch: Path) -> float:
    """Both take turns at each song, at the same bit rate. Return FFmpeg's seconds for a clip."""
    ours = theirs = 0.0
    form = FORMATS[name]
    for song, span in spans.items():
        source = read_excerpt(song, span)
        rate = ["-b:a", f"{form.kbps_for(source.bit_rate, len(source.samples))}k"] if form.kbps else []
        began = used_s()
        write_clip(song, span, scratch / f"ours{form.suffix}", ClipOptions(format=name))
        between = used_s()
        ffmpeg(song, span, "-c:a", ENCODERS[name], *rate, scratch / f"theirs{form.suffix}")
        ours, theirs = ours + between - began, theirs + used_s() - between
    print(f"{name}: {ours / len(spans):.2f} s a clip, {ours / theirs:.2f} of FFmpeg's")
    return theirs / len(spans)


def loudness_error(song: Path, span: Span) -> float:
    log = ffmpeg(song, span, "-af", "ebur128", "-f", "null", "-")
    return abs(float(re.findall(r"I:\s+(\S+) LUFS", log)[-1]) - loudness_of(song, span)[0])


def main(folder: str, most: str | None = None) -> None:
    found = (song for song in find_audio([folder]) if isinstance(song, Path))
    songs = list(islice(found, int(most) if most else None))
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        new_s, spans = preview(songs, scratch / "new")
        batch_s, resumed_s = (preview(songs, scratch / "again")[0] for _ in range(2))
        alone_s = preview(songs[:1], scratch / "alone")[0]
        floor_s = {name: compare(spans, name, scratch) for name in ENCODERS}["mp3"]
    print(f"one analysed song, whole command: {alone_s:.2f} s, {alone_s / floor_s:.2f} of FFmpeg's")
    for name, total_s in (("new", new_s), ("analysed", batch_s), ("already cut", resumed_s)):
        each_s = total_s / len(songs)
        print(
            f"{len(songs)} songs, {name}: {each_s / floor_s:.2f} of FFmpeg's,"
            f" {3600 / each_s:.0f} an hour a core,"
            f" {CATALOGUE_SONGS * each_s / 86400:.0f} core-days for {CATALOGUE_SONGS:,}"
        )
    print(f"loudness: at most {max(loudness_error(*each) for each in spans.items()):.2f} LU from ebur128")


if __name__ == "__main__":
    main(*sys.argv[1:3])
