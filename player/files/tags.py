"""What a file says about itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from tinytag import TinyTag

from analysis.errors import FileError
from analysis.limits import LARGEST_COVER_BYTES
from player.files import code_pages
from player.files.code_pages import CODE_PAGES as CODE_PAGES
from player.files.raw_tags import RawTags, read_raw
from player.text import readable

_COVER_NAMES = ("cover", "folder", "front", "album")
_COVER_SUFFIXES = (".jpg", ".jpeg", ".png")
_MOST_NEIGHBOURS = 500  # about a tenth of a second of reading
_WHOLE_NUMBER = re.compile(r"\s*([0-9]{1,4})")
_NUMBER = re.compile(r"\s*([-+]?[0-9]{0,6}[.,]?[0-9]+)")
_CONTROLS = re.compile("[\x00-\x1f]+")
_R128_STEPS_PER_DB = 256
_R128_TO_REPLAYGAIN_DB = 5.0  # R128 aims at -23 LUFS, ReplayGain at -18
_LARGEST_GAIN_DB = 64.0  # more is damage


@dataclass(frozen=True)
class Tags:
    title: str
    artist: str = ""
    album: str = ""
    duration: float = 0.0  # the header's guess; the analysis has the true length
    album_artist: str = ""
    track: int = 0  # 0 when unknown, as for disc and year
    disc: int = 0
    year: int = 0
    track_gain_db: float | None = None
    album_gain_db: float | None = None
    peak: float | None = None  # of the track, or else of its album; full scale is 1

    @classmethod
    def from_name(cls, path: Path) -> "Tags":
        return cls(readable(path.stem))


def read_folder_tags(paths: Sequence[Path], code_page: str | None = None) -> list[Tags | FileError]:
    """Read the files of one folder, which help to tell each other's code page.

    code_page: a key of CODE_PAGES, to use instead of guessing for text that claims to be Latin-1.
    """
    code_page = code_pages.known(code_page)
    raws = [read_raw(path) for path in paths]
    pages = code_pages.settle([{} if code_page else code_pages.weigh(raw.undecoded()) for raw in raws])
    return [
        raw.failure or _tags(path, raw, page, code_page)
        for path, raw, page in zip(paths, raws, pages, strict=True)
    ]


def read_tags(path: Path, code_page: str | None = None) -> Tags:
    """Never fails: a file with no readable tags goes by its name."""
    code_page = code_pages.known(code_page)
    raw = read_raw(path)
    folder = [{} if code_page else code_pages.weigh(raw.undecoded())]
    if len(folder[0]) > 1:
        folder += [code_pages.weigh(read_raw(each, duration=False).undecoded()) for each in _neighbours(path)]
    return _tags(path, raw, code_pages.settle(folder)[0], code_page)


def read_cover(path: Path) -> bytes | None:
    """The picture in the file, or else the one in its folder."""
    embedded = read_raw(path, duration=False, cover=True).cover
    if embedded and len(embedded) <= LARGEST_COVER_BYTES:
        return embedded
    try:
        for file in sorted(path.parent.iterdir()):
            named_as_cover = file.stem.lower() in _COVER_NAMES and file.suffix.lower() in _COVER_SUFFIXES
            if named_as_cover and file.is_file() and file.stat().st_size <= LARGEST_COVER_BYTES:
                return file.read_bytes()
    except OSError:
        pass
    return None


def _neighbours(path: Path) -> list[Path]:
    try:
        others = (each for each in sorted(path.parent.iterdir()) if each != path)
        return list(islice(filter(TinyTag.is_supported, others), _MOST_NEIGHBOURS))
    except OSError:
        return []


def _tags(path: Path, raw: RawTags, guessed: str, override: str | None) -> Tags:
    decode = code_pages.decode if override else code_pages.decode_guessed
    texts = {
        name: decode(value, override or guessed) if isinstance(value, bytes) else value
        for name, value in raw.values.items()
    }
    peak = _number(texts.get("replaygain_track_peak") or texts.get("replaygain_album_peak"))
    return Tags(
        title=one_line(texts.get("title")) or Tags.from_name(path).title,
        artist=one_line(texts.get("artist")),
        album=one_line(texts.get("album")),
        duration=raw.duration,
        album_artist=one_line(texts.get("albumartist")),
        track=_whole_number(texts.get("track")),
        disc=_whole_number(texts.get("disc")),
        year=_whole_number(texts.get("year")),
        track_gain_db=_gain_db(texts.get("replaygain_track_gain"), texts.get("r128_track_gain")),
        album_gain_db=_gain_db(texts.get("replaygain_album_gain"), texts.get("r128_album_gain")),
        peak=peak if peak and peak > 0 else None,
    )


def one_line(text: str | None) -> str:
    if text and not text.isprintable():
        text = _CONTROLS.sub(" ", text).lstrip("\ufeff")
    return text.strip() if text else ""


def _gain_db(replay_gain: str | None, r128: str | None) -> float | None:
    steps = _number(r128)
    gain = _number(replay_gain) if steps is None else steps / _R128_STEPS_PER_DB + _R128_TO_REPLAYGAIN_DB
    return gain if gain is not None and abs(gain) <= _LARGEST_GAIN_DB else None


def _number(text: str | None) -> float | None:
    match = _NUMBER.match(text) if text else None
    return float(match[1].replace(",", ".")) if match else None


def _whole_number(text: str | None) -> int:
    match = _WHOLE_NUMBER.match(text) if text else None
    return int(match[1]) if match else 0
