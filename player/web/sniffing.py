"""Tells what lies at an address from its first bytes, since suffixes and content types are often wrong."""

import codecs
import re
from typing import Literal

from player.files.addresses import is_http, suffix_of
from player.files.suffixes import AUDIO_SUFFIXES, PLAYLIST_SUFFIXES

Kind = Literal["audio", "playlist", "feed", "page"]

SNIFFED_BYTES = 2048
_AUDIO = re.compile(rb"ID3[\x02-\x04]|OggS|fLaC|RIFF|#!AMR|\xff[\xe0-\xfd]")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!\w[^>\[]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL
)
_PLAYLIST = re.compile(r"^\s*(#EXTM3U|#EXTINF|\[playlist\]|\[reference\])", re.IGNORECASE | re.MULTILINE)
_PLAYLIST_TYPE = re.compile("mpegurl|scpls", re.IGNORECASE)
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("rss", "feed", "rdf"), "feed"),
    **dict.fromkeys(("playlist", "asx", "smil"), "playlist"),
}


def kind_of(start: bytes, address: str, content_type: str) -> Kind:
    text = _as_text(start)
    if _AUDIO.match(start) or _BINARY.search(text) or not start:
        return "audio"  # or nothing of use, which the decoder will put into words
    if text.lstrip().startswith("<"):
        root = _ROOT.match(text)
        return _KINDS.get(root[1].lower(), "page") if root else "page"
    if (
        _PLAYLIST.search(text)
        or _PLAYLIST_TYPE.search(content_type)
        or suffix_of(address) in PLAYLIST_SUFFIXES
    ):
        return "playlist"
    first = next((line for line in text.splitlines() if line.strip() and not line.startswith("#")), "")
    return "playlist" if is_http(first) or suffix_of(first.strip()) in AUDIO_SUFFIXES else "page"


def _as_text(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return start.decode("utf-32" if start.startswith(codecs.BOM_UTF32_LE) else "utf-16", "replace")
    return start.decode("utf-8-sig", "replace")
