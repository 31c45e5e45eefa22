"""From an address to the songs that it stands for."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from analysis.message import Message
from player.files.addresses import WebError, suffix_of, without_password
from player.files.suffixes import AUDIO_SUFFIXES, PLAYLIST_SUFFIXES
from player.files.web_song import WebSong, key_of
from player.web.client import Check, Client, Refused, Reply
from player.web.limits import (
    DEEPEST_LIST,
    LARGEST_DOCUMENT_BYTES,
    LARGEST_SONG_BYTES,
    LIVE,
    MOST_SONGS,
    TOO_LARGE,
    TOO_MANY,
)
from player.web.lists import feed_songs, playlist_songs
from player.web.sniffing import SNIFFED_BYTES, kind_of

Listing = list[WebSong | WebError]

_SIGNATURE = re.compile(
    r"(.*[_-])?(token|sig|signature|expires?|exp|policy|hmac|hash|auth|nonce)|key-pair-id|x-(amz|goog)-.*|hdnts",
    re.IGNORECASE,
)
_STATION_HEADERS = ("icy-name", "icy-br", "icy-metaint", "icy-genre", "icy-pub", "ice-audio-info")


def look_at(address: str, client: Client, check: Check, referer: str = "") -> Reply | Listing:
    """For audio, the open reply. For anything else its songs, of which there is at least one.

    Raises WebError.
    """
    found = _look_at(address, client, check, referer)
    if isinstance(found, Reply):
        return found
    songs = list(islice(_unfolded(found, client, check, {without_password(address)}, 1), MOST_SONGS + 1))
    if len(songs) > MOST_SONGS:
        raise WebError(address, TOO_MANY)
    return songs


def refuse_endless(reply: Reply) -> None:
    """Raise WebError if the headers show that the audio will not end, or not soon enough."""
    if reply.length is None and any(name in reply.headers for name in _STATION_HEADERS):
        raise WebError(reply.asked, LIVE)
    if (reply.length or 0) > LARGEST_SONG_BYTES:
        raise WebError(reply.asked, TOO_LARGE)


def _look_at(address: str, client: Client, check: Check, referer: str = "") -> Reply | Listing:
    try:
        reply = client.request(
            address, check, {"Referer": referer} if referer.isascii() and referer else None
        )
    except Refused as refusal:  # a shop may turn away all but browsers, and still answer its extractor
        if refusal.status != 403 or suffix_of(address) in AUDIO_SUFFIXES | PLAYLIST_SUFFIXES:
            raise
        from player.web.pages import knows_the_site

        if not knows_the_site(refusal.address):
            raise
        return _read("page", refusal.address, refusal.address, None, "", client, check)
    try:
        refuse_endless(reply)
        kind = kind_of(reply.peek(SNIFFED_BYTES), reply.address, reply.headers.get("Content-Type", ""))
    except BaseException:
        reply.close()
        raise
    if kind == "audio":
        return reply
    with closing(reply):
        body = reply.read(LARGEST_DOCUMENT_BYTES, check)
    return _read(kind, reply.asked, reply.address, body, reply.charset, client, check)


def _read(
    kind: str, asked: str, address: str, body: bytes | None, charset: str, client: Client, check: Check
) -> Listing:
    songs: Listing = []
    try:
        if kind == "page":
            from player.web.pages import NO_AUDIO, page_songs

            if not (songs := page_songs(address, body, charset, client, check)):
                raise ValueError(NO_AUDIO)
        else:
            for found, song in (feed_songs if kind == "feed" else playlist_songs)(
                body or b"", address, charset
            ):
                client.note_password(found)
                songs.append(song)
    except ValueError as error:
        raise WebError(asked, error.args[0]) from None
    if not songs:
        raise WebError(asked, "the feed has no audio enclosures" if kind == "feed" else "it lists nothing")
    return _keyed(songs, asked)


def _unfolded(
    songs: Listing, client: Client, check: Check, opened: set[str], depth: int
) -> Iterator[WebSong | WebError]:
    """Put each list within the list in its place. Each is opened once."""
    for song in songs:
        if isinstance(song, WebError) or suffix_of(song.address) not in PLAYLIST_SUFFIXES:
            yield song
            continue
        try:
            if song.address in opened:
                raise WebError(song.address, "the playlist is included more than once")
            if depth > DEEPEST_LIST:
                raise WebError(
                    song.address, Message("playlists are nested more than {count} deep", count=DEEPEST_LIST)
                )
            opened.add(song.address)
            inner = _look_at(song.address, client, check)
        except WebError as error:
            yield error
            continue
        if isinstance(inner, Reply):
            inner.close()
            yield song
        else:
            yield from _unfolded(inner, client, check, opened, depth + 1)


def _keyed(songs: Listing, source: str) -> Listing:
    """A song keeps its key when its source signs its address anew, as long as that tells the songs apart."""
    addresses = {song.address for song in songs if isinstance(song, WebSong)}
    uses = Counter(map(_unsigned, addresses))

    def keyed(song: WebSong) -> WebSong:
        plain = _unsigned(song.address)
        return replace(song, source=source, key=key_of(plain if uses[plain] == 1 else song.address))

    return [keyed(song) if isinstance(song, WebSong) else song for song in songs]


def _unsigned(address: str) -> str:
    """Only where the path names an audio file: elsewhere a token may be all that names the song."""
    path, _, query = address.partition("?")
    if not query or suffix_of(address) not in AUDIO_SUFFIXES:
        return address
    fields = parse_qsl(query, keep_blank_values=True)
    kept = [field for field in fields if not _SIGNATURE.fullmatch(field[0])]
    return address if kept == fields else f"{path}?{urlencode(kept)}".rstrip("?")


def same_song(song: WebSong, listing: Listing) -> WebSong | None:
    """Find a song in a later listing of its source, where its address may be another."""
    songs = [each for each in listing if isinstance(each, WebSong)]
    for name_of in (
        lambda each: each.key,
        lambda each: each.name_in_source,
        lambda each: each.address.partition("?")[0],
        lambda each: (each.title or each.stand_in_title) and (each.title, each.stand_in_title, each.artist),
        lambda each: suffix_of(each.address) in AUDIO_SUFFIXES and each.path_in(Path()).name,
    ):
        alike = {each.address: each for each in songs if name_of(song) and name_of(each) == name_of(song)}
        if len(alike) == 1:
            return next(iter(alike.values()))
    return None
