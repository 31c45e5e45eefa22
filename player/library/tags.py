"""What a file says about itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tinytag import TinyTag

from analysis.errors import FileError
from player.library.reading.code_pages import CODE_PAGES as CODE_PAGES
from player.text import readable

_COVER_NAMES = ("cover", "folder", "front", "album")
_COVER_SUFFIXES = (".jpg", ".jpeg", ".png")
_LARGEST_COVER_BYTES = 32 << 20


@dataclass(frozen=True)
class Tags:
    title: str
    artist: str = ""
    album: str = ""
    duration: float = 0.0  # the header's guess; the analysis has the true length
    album_artist: str = ""
    track: int = 0
    disc: int = 0
    year: int = 0
    track_gain_db: float | None = None
    album_gain_db: float | None = None
    peak: float | None = None

    @classmethod
    def from_name(cls, path: Path) -> "Tags":
        return cls(readable(path.stem))


def read_folder_tags(paths: Sequence[Path], code_page: str | None = None) -> list[Tags | FileError]:
    return [read_tags(path, code_page) for path in paths]


def read_tags(path: Path, code_page: str | None = None) -> Tags:
    """Never fails: a file with no readable tags goes by its name."""
    tag = _parse(path, image=False)
    if tag is None:
        return Tags.from_name(path)
    title = (tag.title or "").strip() or Tags.from_name(path).title
    return Tags(title, (tag.artist or "").strip(), (tag.album or "").strip(), tag.duration or 0.0)


def read_cover(path: Path) -> bytes | None:
    """The picture in the file, or else the one in its folder."""
    tag = _parse(path, image=True)
    if tag and tag.images.any:
        return tag.images.any.data
    try:
        for file in sorted(path.parent.iterdir()):
            named_as_cover = file.stem.lower() in _COVER_NAMES and file.suffix.lower() in _COVER_SUFFIXES
            if named_as_cover and file.is_file() and file.stat().st_size <= _LARGEST_COVER_BYTES:
                return file.read_bytes()
    except OSError:
        pass
    return None


def _parse(path: Path, *, image: bool) -> TinyTag | None:
    try:
        return TinyTag.get(path, image=image, duration=not image) if path.is_file() else None
    except Exception:  # damaged tags fail in many ways, and none of them should keep a song from playing
        return None
