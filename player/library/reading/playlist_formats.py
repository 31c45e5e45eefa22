"""The syntax of each kind of playlist. The content decides the kind, since suffixes are often wrong."""

import re
import sys
from collections.abc import Iterator

from player.library.reading.text_files import split_lines

Listed = tuple[str, str]  # location, title

_PLS_HEADER = re.compile(r"^[ \t]*\[(playlist|reference)\][ \t]*\r?$", re.IGNORECASE | re.MULTILINE)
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


def parse(text: str, suffix: str) -> Iterator[Listed]:
    """Raise ValueError, with the cause, for text that is no playlist."""
    if _MARKUP_START.match(text):
        return _markup(text)
    lines = [line.strip(" \t") for line in split_lines(text)]
    if any(_PLS_HEADER.match(line) for line in lines[:20]) or (
        suffix == ".pls" and any(_PLS_LINE.match(line) for line in lines)
    ):
        return _pls(lines)
    if suffix in (".xspf", ".wpl", ".pls") and text.strip() and not text.lstrip().startswith("#EXTM3U"):
        raise ValueError(f"it is not a playlist in the {suffix[1:].upper()} format")
    return _m3u(lines)


def _m3u(lines: list[str]) -> Iterator[Listed]:
    title = ""
    for line in lines:
        if line[:8].upper() == "#EXTINF:":
            title = re.sub('="[^"]*"', "", line).partition(",")[2].strip()
        elif line.strip() and not line.startswith("#"):
            yield line, title
            title = ""


def _pls(lines: list[str]) -> Iterator[Listed]:
    listed: list[tuple[int, str]] = []
    titles = {}
    for match in filter(None, map(_PLS_LINE.match, lines)):
        number, value = int(match[2]), match[3].strip()
        if match[1].lower() == "title":
            titles[number] = value
        elif value:
            listed.append((number, value))
    for number, location in sorted(listed, key=lambda entry: entry[0]):
        yield location, titles.get(number, "")


def _markup(source: str) -> Iterator[Listed]:
    """XSPF, WPL and ASX. Of several locations in one entry, the first counts: the rest are fallbacks."""
    root = location = title = text = ""
    in_entry = False
    for token in _TOKEN.finditer(source):
        if not token["name"]:
            text += token["literal"] or _unescape(token["text"] or "")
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
            location = location or text.strip()
        elif in_entry and closes and name == "title":
            title = title or text.strip()
        text = ""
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
