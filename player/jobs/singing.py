"""Transcribes takes, which are recordings or files of notes."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from analysis.arrays import Floats
from analysis.audio.sound_key import sound_key
from analysis.errors import FileError
from analysis.message import Message
from analysis.singing.key import find_key
from analysis.singing.tune import Tune, find_tune, hear_take, read_voice, take_of
from analysis.singing.types import Take
from player.files.finding import find_audio
from player.files.locations import absolute
from player.files.notes_file import read_notes

NOTES_SUFFIX = ".notes"


def find_takes(paths: Sequence[str]) -> Iterator[Path | FileError]:
    """A folder with no audio gives its files of notes. Beside audio, those are only its labels."""
    for path in paths:
        notes = (each for each in absolute(path).rglob("*") if each.suffix.lower() == NOTES_SUFFIX)
        yield from list(find_audio([path])) or sorted(notes)


def read_take(path: Path, method: str) -> tuple[Take, Floats | None]:
    """Also gives the voice, if there is one."""
    if path.suffix.lower() == NOTES_SUFFIX:
        return take_of(read_notes(path)), None
    voice = read_voice(path)
    return hear_take(voice, method), voice


def read_take_with_key(path: Path, method: str) -> tuple[Take, Floats | None, str]:
    """Also gives a name for the take that moving or retagging its file does not change."""
    take, voice = read_take(path, method)
    if voice is not None:
        return take, voice, sound_key(path)
    rows = [(note.start, note.end, note.pitch) for note in take.notes]
    return take, voice, hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:32]


def transcribe(path: Path, method: str, metre: str | None) -> tuple[Path, Tune]:
    return path, find_tune(read_take(path, method)[0], method, metre=metre)


def summary_of(tune: Tune, translate: Callable[[str], str] = str) -> str:
    rhythm, key = tune.rhythm, None if tune.take.remark else find_key(tune.take.notes)
    facts = (
        Message("{count} notes", count=len(tune.take.notes)),
        rhythm.metre,
        rhythm.tempo and Message("{count} beats a minute", count=round(rhythm.tempo)),
        key and key.name,
        rhythm.rule and Message("by rule {rule}", rule=rhythm.rule),
        tune.remark,
        rhythm.sure is False and "The bar lines are unsure.",
    )
    return " · ".join(translate(fact) for fact in facts if fact and isinstance(fact, str))
