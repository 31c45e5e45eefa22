"""The syntax of each kind of playlist. The content decides the kind, since suffixes are often wrong."""

import re
import sys
from collections.abc import Iterable, Iterator
from itertools import islice

from analysis.message import Message

Listed = tuple[str, str]  # location, title

_MOST_ENTRIES = 250_000
_LINE = re.compile(r"[^\r\n]+")
_PLS_HEADER = re.compile(r"\[(playlist|reference)\]$", re.IGNORECASE)
_PLS_LINE = re.compile(r"(file|ref|title)([0-9]{1,9})\s*=(.*)", re.IGNORECASE)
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
    title = ""
    for line in lines:
        if line[:8].upper() == "#EXTINF:":
            title = re.sub('="[^"]*"', "", line).partition(",")[2].strip()
        elif line.strip() and not line.startswith("#"):
            yield line, title
            title = ""


def _pls(lines: Iterable[str]) -> Iterator[Listed]:
    listed: list[tuple[int, str]] = []
    titles = {}
    for match in filter(None, map(_PLS_LINE.match, lines)):
        number, value = int(match[2]), match[3].strip()
        if match[1].lower() == "title":
            titles[number] = value
        elif value:
            listed.append((number, value))
            if len(listed) > _MOST_ENTRIES:
                break
    for number, location in sorted(listed, key=lambda entry: entry[0]):
        yield location, titles.get(number, "")


def _markup(source: str) -> Iterator[Listed]:
    """XSPF, WPL and ASX. Of several locations in one entry, the first counts: the rest are fallbacks."""
    root = location = title = ""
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
            if location:
                yield location, title
            in_entry, location, title = not closes, "", ""
        elif name in ("media", "audio", "entryref") and (address := _address(token["attributes"])):
            yield address, ""
        elif in_entry and name == "ref":
            location = location or _address(token["attributes"])
        elif in_entry and closes and name == "location":
            location = location or "".join(texts).strip()
        elif in_entry and closes and name == "title":
            title = title or "".join(texts).strip()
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
