"""The songs of a playlist or a feed that came from the web."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from html import unescape
from typing import Any

from player.files import playlist_formats
from player.files.addresses import NOT_HTTP, WebError, joined, suffix_of
from player.files.suffixes import AUDIO_SUFFIXES
from player.files.text_files import decode_text
from player.files.web_song import WebSong
from player.web.limits import IN_PIECES, LIVE, MOST_SONGS, TOO_MANY

_ENCLOSURE = re.compile(rb"<enclosure\b|rel=.enclosure")
_NOT_AUDIO = ("image/", "text/", "application/pdf", "application/x-bittorrent")


def playlist_songs(body: bytes, address: str, charset: str) -> Iterator[tuple[str, WebSong | WebError]]:
    """Yield each entry's address, which may hold a password, and its song. Raises ValueError with a cause."""
    text = decode_text(body, charset=charset).content
    if "#EXT-X-TARGETDURATION" in text or "#EXT-X-STREAM-INF" in text:
        raise ValueError(LIVE if "#EXTINF" in text and "#EXT-X-ENDLIST" not in text else IN_PIECES)
    entries = playlist_formats.parse(text, "")
    if len(entries) > MOST_SONGS:
        raise ValueError(TOO_MANY)
    for listed in entries:
        # A path is the server's, however it is written: nothing here can name a local file.
        if found := joined(address, listed.location.replace("\\", "/")):
            yield found, WebSong.listed(listed, found, address)
        else:
            yield "", WebError(listed.location, NOT_HTTP)


def feed_songs(body: bytes, address: str, charset: str) -> Iterator[tuple[str, WebSong | WebError]]:
    """As `playlist_songs`."""
    import feedparser

    if len(_ENCLOSURE.findall(body)) > MOST_SONGS:  # before the parser, which would take a long time
        raise ValueError(TOO_MANY)
    headers = {"content-location": address, "content-type": f"application/xml; charset={charset}"}
    # As a stream: given bytes or text, feedparser first tries them as a file's name or an address.
    parsed = feedparser.parse(io.BytesIO(body), response_headers=headers, sanitize_html=False)
    feed = parsed.feed
    for item in parsed.entries:
        if not (location := _audio_of(item)):
            continue
        if not (found := joined(address, location)):
            yield "", WebError(location, NOT_HTTP)
            continue
        song = WebSong(
            found,
            name_in_source=item.get("id", ""),
            title=_title_of(item),
            artist=_author_of(item) or _author_of(feed),
            page=joined(address, item.get("link")) or joined(address, feed.get("link")),
            cover=joined(address, _cover_of(item) or _cover_of(feed)),
            seconds=_seconds(item.get("itunes_duration", "")),
        )
        yield found, song if song.title else replace(song, stand_in_title=_title_of(feed))


def _audio_of(item: Any) -> str:
    """An item may offer one song in several formats, and a picture too."""
    offered = [(each.get("href", ""), each.get("type", "")) for each in item.get("enclosures", ())]
    offered += [(each.get("url", ""), each.get("type", "")) for each in item.get("media_content", ())]
    sure = [link for link, kind in offered if kind.startswith("audio/") or suffix_of(link) in AUDIO_SUFFIXES]
    possible = [
        link for link, kind in offered[: len(item.get("enclosures", ()))] if not kind.startswith(_NOT_AUDIO)
    ]
    return str(next(filter(None, sure + possible), ""))


def _title_of(item: Any) -> str:
    title = str(item.get("title", ""))
    return unescape(title) if "html" in item.get("title_detail", {}).get("type", "") else title


def _author_of(item: Any) -> str:
    return str(item.get("author_detail", {}).get("name") or item.get("author", ""))


def _cover_of(item: Any) -> str:
    pictures = [
        item.get("image", {}).get("href"),
        *(each.get("url") for each in item.get("media_thumbnail", ())),
    ]
    pictures += [
        each.get("href") for each in item.get("enclosures", ()) if each.get("type", "").startswith("image/")
    ]
    return str(next(filter(None, [*pictures, item.get("logo")]), ""))


def _seconds(duration: str) -> float:
    with suppress(ValueError):
        return sum(float(part) * 60.0**place for place, part in enumerate(reversed(duration.split(":")[:3])))
    return 0.0
