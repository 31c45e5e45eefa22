"""What a file says about itself."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from tinytag import TinyTag

from analysis.errors import FileError
from analysis.limits import LONGEST_TAG
from analysis.parts import FRAMES_A_SECOND, Part, part_at
from player.files import code_pages
from player.files.code_pages import CODE_PAGES as CODE_PAGES
from player.files.cue_sheets import Sheet, SheetTrack, parse_sheet, sheet_beside
from player.files.naming_habits import artists_in
from player.files.raw_tags import RawTags, read_raw
from player.files.text_files import NotText, decode_text
from player.text import readable

_SLASH_SEPARATES = (".mp3", ".mp2", ".wma", ".wav", ".aif", ".aiff")  # ID3v2.3 and ASF list names so
_VINYL = re.compile(r"\s*([A-Za-z])[\s.-]?([0-9]{0,2})\s*(/.*)?")
_SEPARATORS = re.compile(r"[;/\\]")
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
    album_peak: float | None = None
    artists: tuple[str, ...] = ()  # each name in `artist`, and those of any further values
    genre: str = ""
    side: str = ""  # a record's own numbering, such as "B2"
    compilation: bool = False
    sort_names: tuple[str, str, str] = ("", "", "")  # of the title, the artist and the album

    @property
    def credit(self) -> str:
        """All of its artists, for showing."""
        if self.artists[1:] and not all(name in self.artist for name in self.artists):
            return "; ".join(self.artists)
        return self.artist

    @classmethod
    def from_name(cls, path: Path) -> "Tags":
        return cls(readable(part.title if (part := part_at(path)) else path.stem))


def read_folder_tags(paths: Sequence[Path], code_page: str | None = None) -> list[Tags | FileError]:
    return [tags for tags, _ in read_folder(paths, code_page)]


def read_folder(
    paths: Sequence[Path], code_page: str | None = None
) -> list[tuple[Tags | FileError, RawTags]]:
    """Read the files of one folder, which help to tell each other's code page.

    code_page: a key of CODE_PAGES, to use instead of guessing for text that claims to be Latin-1.
    """
    code_page = code_pages.known(code_page)
    raws = [read_raw(path) for path in paths]
    pages = code_pages.settle([{} if code_page else code_pages.weigh(raw.undecoded()) for raw in raws])
    return [
        (raw.failure or _tags(path, raw, page, code_page), raw)
        for path, raw, page in zip(paths, raws, pages, strict=True)
    ]


def read_tags(path: Path, code_page: str | None = None) -> Tags:
    """Never fails: a file with no readable tags goes by its name."""
    code_page = code_pages.known(code_page)
    part = part_at(path)
    path = part.file if part else path
    raw = read_raw(path)
    folder = [{} if code_page else code_pages.weigh(raw.undecoded())]
    if len(folder[0]) > 1:
        folder += [code_pages.weigh(read_raw(each, duration=False).undecoded()) for each in _neighbours(path)]
    tags = _tags(path, raw, code_pages.settle(folder)[0], code_page)
    if not part:
        return tags
    tracks = read_tracks(path, raw, tags, sheet_beside(path, code_page=code_page))
    unlisted = _track_tags(tags, {}, {"title": part.title}, part, alone=False)  # its sheet is elsewhere
    return next((each for listed, each in tracks if listed.first == part.first), unlisted)


def read_tracks(file: Path, raw: RawTags, whole: Tags, sheet: Sheet | None) -> list[tuple[Part, Tags]]:
    """The tracks into which a sheet divides the file: the one beside it, or else its own."""
    if sheet is None and (stored := raw.long_texts.get("cuesheet")):
        with suppress(NotText):
            sheet = parse_sheet(stored if isinstance(stored, str) else decode_text(stored).content)
    if not (sheet and sheet.tracks):
        if not raw.track_starts:
            return []
        sheet = Sheet(
            {}, [SheetTrack(number, "", round(at * FRAMES_A_SECOND)) for number, at in raw.track_starts]
        )
    if whole.duration and file.suffix.lower() != ".mp3":  # an MP3's header may be far out
        sheet = Sheet(
            sheet.fields, [each for each in sheet.tracks if each.first < whole.duration * FRAMES_A_SECOND]
        )
    parts = sheet.parts_of(file)
    return [
        (part, _track_tags(whole, sheet.fields, track.fields, part, alone=not parts[1:]))
        for part, track in parts
    ]


def _track_tags(
    whole: Tags, album: dict[str, str], track: dict[str, str], part: Part, *, alone: bool
) -> Tags:
    def text(fields: dict[str, str], name: str) -> str:
        return one_line(fields.get(name, "")[:LONGEST_TAG])

    artist = text(track, "performer") or text(album, "performer")
    album_gain_db = (
        _gain_db(album.get("replaygain_album_gain"), None) or whole.album_gain_db or whole.track_gain_db
    )
    return replace(
        whole,
        title=text(track, "title")
        or (
            whole.title if alone else f"{text(album, 'title') or whole.album or whole.title} {part.number:02}"
        ),
        artist=artist or whole.artist,
        artists=artists_in([artist], slash_separates=False) or whole.artists,
        album=text(album, "title") or whole.album or whole.title,
        album_artist=text(album, "performer") or whole.album_artist,
        duration=part.length_within(whole.duration),
        track=part.number,
        side="",
        disc=_whole_number(album.get("discnumber")) or whole.disc,
        year=_whole_number(album.get("date")) or whole.year,
        genre=text(track, "genre") or text(album, "genre") or whole.genre,
        track_gain_db=_gain_db(track.get("replaygain_track_gain"), None),
        album_gain_db=album_gain_db,
        peak=_peak(track.get("replaygain_track_peak") or album.get("replaygain_album_peak")) or whole.peak,
        album_peak=_peak(album.get("replaygain_album_peak")) or whole.album_peak or whole.peak,
        sort_names=("", "" if artist else whole.sort_names[1], whole.sort_names[2]),
    )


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
    artist, genre, track = one_line(texts.get("artist")), one_line(texts.get("genre")), texts.get("track", "")
    artists: tuple[str, ...] = (artist,) if artist else ()
    if "more artists" in texts or _SEPARATORS.search(artist):
        values = [artist, *map(one_line, texts.get("more artists", "").split("\n"))]
        artists = artists_in(values, slash_separates=path.suffix.lower() in _SLASH_SEPARATES)
    if "more genres" in texts:
        genre = "; ".join(filter(None, [genre, *map(one_line, texts["more genres"].split("\n"))]))
    vinyl = None if track.isdecimal() else _VINYL.fullmatch(track)
    return Tags(
        title=one_line(texts.get("title")) or Tags.from_name(path).title,
        artist=artist,
        album=one_line(texts.get("album")),
        duration=raw.duration,
        album_artist=one_line(texts.get("albumartist")),
        track=_whole_number(track),
        disc=_whole_number(texts.get("disc")),
        year=_whole_number(texts.get("year")),
        track_gain_db=_gain_db(texts.get("replaygain_track_gain"), texts.get("r128_track_gain")),
        album_gain_db=_gain_db(texts.get("replaygain_album_gain"), texts.get("r128_album_gain")),
        peak=_peak(texts.get("replaygain_track_peak") or texts.get("replaygain_album_peak")),
        album_peak=_peak(texts.get("replaygain_album_peak")),
        artists=artists,
        genre=genre,
        side=(vinyl[1] + vinyl[2]).upper() if vinyl else "",
        compilation=texts.get("compilation", "").strip().lower() in ("1", "true", "yes"),
        sort_names=(
            one_line(texts.get("titlesort")),
            one_line(texts.get("artistsort")),
            one_line(texts.get("albumsort")),
        ),
    )


def _peak(text: str | None) -> float | None:
    peak = _number(text)
    return peak if peak and peak > 0 else None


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
