"""What the transport asks of the disk. All of it is slow: call it in the background."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from analysis.audio.decoder import check_playable
from analysis.errors import FileError
from player.files.finding import find_audio
from player.files.tags import Tags
from player.jobs.runner import ProcessRunner, Runner
from player.jobs.worker import STARTS_QUICKLY
from player.playback.queue.play_queue import Entry


def find_entries(named: Sequence[str | Path]) -> tuple[list[Entry], str]:
    """The entries for files, folders and playlists, and one message about whatever is wrong, or ""."""
    entries, failures = [], []
    for found in find_audio(named):
        if isinstance(found, Path):
            entries.append(Entry(found))
            continue
        failures.append(found)
        if not os.path.isdir(found.path):  # noqa: PTH112 (Path.is_dir raises when permission is denied)
            entries.append(Entry(found.path, error=found.cause))
    if failures:
        more = f" (and {len(failures) - 1} more that cannot be played)" if len(failures) > 1 else ""
        return entries, f"{failures[0]}{more}"
    return entries, "" if entries else f"There are no audio files in {', '.join(map(str, named))}"


def examine(entry: Entry, read_tags: Callable[[Path], Tags]) -> Tags | FileError:
    """An engine is only ever given a file that our own decoder has accepted as audio."""
    if entry.error and not entry.path.is_absolute():  # a playlist's web address, which is never opened
        return FileError(entry.path, entry.error)
    # In a worker where that is quick, since most of what can crash a decoder is in a file's header.
    with ProcessRunner() if STARTS_QUICKLY else Runner() as runner:
        checked = runner.submit(check_playable, entry.path).wait()
    return checked if isinstance(checked, FileError) else read_tags(entry.path)
