"""Writes a small file that the user asked for, and never over an audio file."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from analysis.errors import FileError
from player.files.atomic import write_whole
from player.files.suffixes import AUDIO_SUFFIXES


def write_output(path: Path, content: bytes) -> None:
    """Whole or not at all. Raises FileError."""
    refuse_audio(path)
    try:
        write_whole(path, content)
    except OSError as error:
        raise write_failure(path, error) from error


def write_failure(path: Path, error: OSError) -> FileError:
    if isinstance(error, FileExistsError | NotADirectoryError):
        return FileError(path, "a file stands where its folder should be")
    return FileError.from_os(path, error)


def refuse_audio(path: Path, recording: Path | None = None) -> None:
    if recording and os.path.realpath(path) == os.path.realpath(recording):
        raise FileError(path, "it is the recording itself; choose another name")
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return
    except OSError as error:
        raise write_failure(path, error) from error
    if not stat.S_ISREG(mode):
        raise FileError(path, "it is not a regular file")
    if _is_audio(path):
        raise FileError(path, "it is an audio file, and is never replaced; choose another name")


def _is_audio(path: Path) -> bool:
    from analysis.audio.container import open_container  # late: reading a playlist needs no decoder

    with suppress(FileError), open_container(path):
        return True
    return path.suffix.lower() in AUDIO_SUFFIXES  # one that does not open may yet be repaired
