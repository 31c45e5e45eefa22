"""The syntax of each kind of playlist. The content decides the kind, since suffixes are often wrong."""

import re
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from analysis.message import Message

_MOST_ENTRIES = 250_000
_LINE = re.compile(r"[^\r\n]+")
_PLS_HEADER = re.compile(r"\[(playlist|reference)\]$", re.IGNORECASE)
_PLS_LINE = re.compile(r"(file|ref|title|length)([0-9]{1,9})\s*=(.*)", re.IGNORECASE)
_MARKUP_START = re.compile(r"\s*<(\?|!|asx|smil|playlist|html|\w+:playlist)", re.IGNORECASE)
# ASX and WPL are seldom well formed (bare "&", tags in mixed case), so an XML parser would refuse them.
_TOKEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<!\[CDATA\[(?P<literal>.*?)(?:\]\]>|\Z)|(?P<text>[^<]+)"
    r"""|<(?P<end>/?)(?P<name>[\w:.-]++)(?P<attributes>(?:"[^"<]*+"|'[^'<"]*+'|[^<>])*+)>""",
    re.DOTALL,
)
_ADDRESS = re.compile(r"""\s(?:href|src)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"']+))""", re.IGNORECASE)
_ESCAPE = re.compile(r"&(amp|lt|gt|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});")
_NAMED = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_ROOTS = ("playlist", "asx", "smil")
_ELEMENTS = {"location": "location", "title": "title", "creator": "artist", "author": "artist"}
_ELEMENTS |= {"album": "album", "image": "cover", "info": "page", "duration": "seconds"}
_DIRECTIVES = {"#EXTART": "artist", "#EXTALB": "album", "#EXTIMG": "cover"}
_LOGO = re.compile(r'logo="([^"]*)"')
_SECONDS = re.compile(r"\s*([0-9]{1,9}(\.[0-9]+)?)")


class Listed(NamedTuple):
    location: str
    title: str = ""
    artist: str = ""
    album: str = ""
    cover: str = ""  # a location, as is `page`
    page: str = ""
    seconds: float = 0.0
    has_joint_title: bool = False  # by custom it is "Artist - Title"


def parse(text: str, suffix: str) -> list[Listed]:
    """Raise ValueError, with the cause, for text that is no playlist or has too many entries."""
    listed = list(islice(_entries(text, suffix), _MOST_ENTRIES + 1))
    if len(listed) > _MOST_ENTRIES:
        raise ValueError(Message("it has more than {count} entries", count=f"{_MOST_ENTRIES:,}"))
    return listed


def _entries(text: str, suffix: str) -> Iterator[Listed]:
    if _MARKUP_START.match(text):
        return _markup(text)
    has_header = any(map(_PLS_HEADER.match, islice(_lines(text), 20)))
    if has_header or (suffix == ".pls" and any(map(_PLS_LINE.match, _lines(text)))):
        return _pls(_lines(text))
    if suffix in (".xspf", ".wpl", ".pls") and text.strip() and not text.lstrip().startswith("#EXTM3U"):
        raise ValueError(Message("it is not a playlist in the {name} format", name=suffix[1:].upper()))
    return _m3u(_lines(text))


def _lines(text: str) -> Iterator[str]:
    """One at a time, so that too long a playlist is refused before the rest of it is split."""
    return (line[0].strip(" \t") for line in _LINE.finditer(text))


def _m3u(lines: Iterable[str]) -> Iterator[Listed]:
    said: dict[str, Any] = {}
    for line in lines:
        if not line.startswith("#"):
            if line.strip():
                yield Listed(line, **said, has_joint_title=True)
                said = {}
            continue
        directive, _, value = line.partition(":")
        if directive.upper() == "#EXTINF":
            said |= {
                "title": re.sub('="[^"]*"', "", value).partition(",")[2].strip(),
                "seconds": _number(value),
            }
            said |= {"cover": logo[1]} if (logo := _LOGO.search(value)) else {}
        elif directive.upper() in _DIRECTIVES:
            said[_DIRECTIVES[directive.upper()]] = value.strip()


def _number(text: str) -> float:
    return float(match[1]) if (match := _SECONDS.match(text)) else 0.0


def _pls(lines: Iterable[str]) -> Iterator[Listed]:
    listed: list[tuple[int, str]] = []
    titles, lengths = {}, {}
    for match in filter(None, map(_PLS_LINE.match, lines)):
        number, value = int(match[2]), match[3].strip()
        if match[1].lower() == "title":
            titles[number] = value
        elif match[1].lower() == "length":
            lengths[number] = _number(value)
        elif value:
            listed.append((number, value))
            if len(listed) > _MOST_ENTRIES:
                break
    for number, location in sorted(listed, key=lambda entry: entry[0]):
        yield Listed(location, titles.get(number, ""), seconds=lengths.get(number, 0.0), has_joint_title=True)


def _markup(source: str) -> Iterator[Listed]:
    """XSPF, WPL and ASX. Of several locations in one entry, the first counts: the rest are fallbacks."""
    root = ""
    said: dict[str, Any] = {}
    texts: list[str] = []  # since the last tag
    in_entry = False
    for token in _TOKEN.finditer(source):
        if not token["name"]:
            texts.append(token["literal"] or _unescape(token["text"] or ""))
            continue
        name, closes = token["name"].lower().rpartition(":")[2], bool(token["end"])
        if not root:
            if name not in _ROOTS:
                raise ValueError(f"it is not a playlist: its first element is <{name[:40]}>")
            root = name
        if name == root and (closes or token["attributes"].endswith("/")):
            return
        if name in ("track", "entry"):
            if said.get("location"):
                said["seconds"] = _number(said.get("seconds", "")) / 1000  # XSPF counts milliseconds
                yield Listed(**said)
            in_entry, said = not closes, {}
        elif name in ("media", "audio", "entryref") and (address := _address(token["attributes"])):
            yield Listed(address)
        elif in_entry and name == "ref":
            said["location"] = said.get("location") or _address(token["attributes"])
        elif in_entry and closes and name in _ELEMENTS:
            said[_ELEMENTS[name]] = said.get(_ELEMENTS[name]) or "".join(texts).strip()
        texts.clear()
    raise ValueError("the playlist is cut short" + (f": </{root}> is missing" if root else ""))


def _address(attributes: str) -> str:
    match = _ADDRESS.search(attributes)
    return _unescape(match[1] or match[2] or match[3] or "").strip() if match else ""


def _unescape(text: str) -> str:
    """Undo XML's own escapes. An entity that the file defines stays as written."""
    return _ESCAPE.sub(_character, text)


def _character(escape: re.Match[str]) -> str:
    name = escape[1]
    if name in _NAMED:
        return _NAMED[name]
    code = int(name[2:], 16) if name[1] == "x" else int(name[1:])
    return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF else escape[0]
