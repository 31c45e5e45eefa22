"""What must be known of a song before an engine is given it. All of it is slow."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from analysis.audio.decoder import check_playable
from analysis.errors import FileError
from analysis.song import Progress
from player.files.arriving import is_arriving, readable_path
from player.files.tags import Tags
from player.jobs.runner import ProcessRunner
from player.jobs.worker import STARTS_QUICKLY
from player.playback.passage import Passage
from player.playback.queue.play_queue import Entry
from player.web.songs import WebSongs

PassageOf = Callable[[Path, Progress], Passage | None]

_FIRST_BYTES = 48 << 10  # of a download, before it is first tried
_PLAYS_AS_IT_ARRIVES = (b"ID3", b"\xff", b"OggS", b"fLaC")  # an MP4, for one, may keep its index at its end
_idle_runners: list[ProcessRunner] = []  # one is kept where starting a worker would delay every song


@dataclass(frozen=True)
class Opened:
    tags: Tags
    passage: Passage | None = None  # None too while it is still arriving


def open_song(
    entry: Entry,
    web: WebSongs,
    tags_of: Callable[[Path], Tags],
    passage_of: PassageOf | None,
    progress: Progress,
    *,
    whole: bool,
) -> Opened | FileError:
    """An engine is only ever given a file that our own decoder has accepted as audio.

    Unless it must be `whole`, a download is ready as soon as its beginning plays.
    """
    path = entry.path
    if not path.is_absolute():  # an address of a kind that is never opened
        return FileError(path, entry.error)
    try:
        if whole or not _begins_to_play(path, web, progress):
            web.fetch(path, lambda: progress(0.0))
            _check(path)
    except FileError as error:
        return web.named(error)
    passage = passage_of(path, progress) if passage_of and not is_arriving(path) else None
    return Opened(web.tags_of(path) or tags_of(path), passage)


def _begins_to_play(path: Path, web: WebSongs, progress: Progress) -> bool:
    enough = _FIRST_BYTES
    while True:
        web.fetch(path, lambda: progress(0.0), enough)
        if web.is_here(path):
            return False
        try:
            with readable_path(path).open("rb") as file:
                if not file.read(4).startswith(_PLAYS_AS_IT_ARRIVES):
                    return False
            _check(readable_path(path))
        except (FileError, OSError):  # a large cover may come before the sound
            enough += enough // 2
        else:
            return True


def _check(path: Path) -> None:
    """In a worker, since most of what can crash a decoder is in a file's header."""
    try:
        runner = _idle_runners.pop()
    except IndexError:
        runner = ProcessRunner()
    try:
        runner.run(check_playable, path)
    finally:
        if STARTS_QUICKLY or _idle_runners:
            runner.close()
        else:
            _idle_runners.append(runner)
