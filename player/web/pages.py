"""The songs that a page freely plays, found by yt-dlp. Importing this takes most of a second."""

import io
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

os.environ["YTDLP_NO_PLUGINS"] = "1"  # as a library it reads no configuration, but would load these

from yt_dlp import YoutubeDL
from yt_dlp.extractor import gen_extractor_classes
from yt_dlp.networking import Request, Response
from yt_dlp.networking.exceptions import HTTPError, TransportError
from yt_dlp.utils import PagedList, UnsupportedError, determine_protocol

from analysis.errors import Cancelled
from analysis.message import Message
from player.files.addresses import WebError, joined, without_password
from player.files.text_files import decode_text
from player.files.web_song import WebSong
from player.web.client import Check, Client
from player.web.limits import DEEPEST_LIST, IN_PIECES, LARGEST_DOCUMENT_BYTES, LIVE, MOST_SONGS, TOO_MANY
from player.web.page_markup import PageMarkup

Info = dict[str, Any]

NO_AUDIO = "the page offers no audio"
_DRM = "it is copy-protected (DRM)"
_CHARSET = re.compile(rb"""<meta[^>]{0,200}?charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_CARRIED = ("artist", "album", "thumbnail")  # from a list to the entries that lack their own
_LONGEST_REASON = 200


class _Silent:
    debug = info = warning = error = staticmethod(lambda message: None)


class _Extractor(YoutubeDL):  # type: ignore[misc]
    """It has no log-in, no cookies but this run's, no files and no helper programs. It downloads no audio."""

    def __init__(self, client: Client | None, check: Check, fetched: dict[str, str]) -> None:
        options = {"logger": _Silent(), "cachedir": False, "geo_bypass": False, "js_runtimes": {}}
        super().__init__(
            options | {"noplaylist": True, "extractor_retries": 0}, auto_init="no_verbose_header"
        )
        self._client, self._check, self._fetched = client, check, fetched
        self.network_failure: WebError | None = None

    def urlopen(self, request: Any) -> Any:
        request = request if isinstance(request, Request) else Request(getattr(request, "full_url", request))
        if request.method == "GET" and (html := self._fetched.get(request.url)) is not None:
            return Response(
                io.BytesIO(html.encode()), request.url, {"Content-Type": "text/html; charset=utf-8"}
            )
        if self._client is None:
            raise TransportError("not asked for")
        for cookie in self.cookiejar:
            self._client.cookies.set_cookie(cookie)
        headers = {**self.params["http_headers"], **request.headers}
        try:
            reply = self._client.request(
                request.url, self._check, headers, method=request.method, body=request.data, any_status=True
            )
            try:
                is_media = reply.headers.get("Content-Type", "").startswith(("audio/", "video/"))
                is_list = "mpegurl" in reply.headers.get("Content-Type", "").lower()
                body = b"" if is_media and not is_list else reply.read(LARGEST_DOCUMENT_BYTES, self._check)
            finally:
                reply.close()
        except WebError as error:
            self.network_failure = error
            raise TransportError(error.cause) from None
        for cookie in self._client.cookies:
            self.cookiejar.set_cookie(cookie)
        response = Response(io.BytesIO(body), reply.address, dict(reply.headers), reply.status)
        if reply.status >= 400:
            raise HTTPError(response)
        return response


def knows_the_site(address: str) -> bool:
    return _site_of(address) is not None


def page_songs(
    address: str, body: bytes | None, charset: str, client: Client, check: Check
) -> list[WebSong | WebError]:
    """`body` is the page, unless only the site's own extractor can get it. Raises ValueError with a cause."""
    html = _decoded(body or b"", charset)
    if _site_of(address):  # its extractor may ask for the page in a way of its own
        return _extracted(address, None, _Extractor(client, check, {}))
    markup = PageMarkup(html, address)
    # yt-dlp takes what does not begin with a tag for a video, and resolves links without regard to <base>.
    base, has_players = Request(markup.base).url, any(player.sources for player in markup.players)
    # What else a page with players of its own embeds, such as an advert, is not worth a request.
    extractor = _Extractor(None if has_players else client, check, {base: f"<!doctype html>{html}"})
    try:
        found = _extracted(base, "Generic", extractor)
    except ValueError as error:
        if error.args[0] is TOO_MANY or not (has_players or markup.links):
            raise
        found = []
    return _described(found, markup, address)


def _decoded(body: bytes, charset: str) -> str:
    declared = _CHARSET.search(body[:4096])
    return decode_text(body, charset=charset or (declared[1].decode() if declared else "")).content


def _described(found: list[WebSong | WebError], markup: PageMarkup, address: str) -> list[WebSong | WebError]:
    """Put the page's own <audio> elements first, by their own names. Failing all else, take its links."""
    by_address = {song.address: song for song in found if isinstance(song, WebSong)}
    players = [player for player in markup.players if player.sources]
    songs: list[WebSong | WebError] = []
    taken: set[str] = set()
    for player in players or ([] if found else markup.links):
        sources = [without_password(source) for source in player.sources]
        if sources[0] in taken:
            continue
        taken.add(sources[0])
        song = next((by_address[source] for source in sources if source in by_address), WebSong(sources[0]))
        title = " ".join(player.title.split())
        songs.append(
            replace(
                song,
                title=title if players else "",
                stand_in_title=title or (song.stand_in_title if len(players) == 1 else ""),
                artist=player.artist,
                cover=player.cover or song.cover,
                page=player.page or address,
                referer=address,
                name_in_source="",
            )
        )
    return songs or found


@cache
def _sites() -> list[Any]:
    return [site for site in gen_extractor_classes() if site.ie_key() != "Generic"]


def _site_of(address: str) -> Any:
    return next((site for site in _sites() if site.suitable(address)), None)


def _extracted(address: str, site: str | None, extractor: _Extractor) -> list[WebSong | WebError]:
    try:
        with extractor:
            root = {"_type": "url", "url": address, "ie_key": site}
            songs = list(islice(_songs_in(root, extractor, address, 0), MOST_SONGS + 1))
    except Cancelled:
        raise
    except Exception as error:  # an extractor that has gone out of date can raise anything
        reason = (getattr(error, "exc_info", None) or (None, error))[1] or error
        if isinstance(reason, UnsupportedError):
            return []
        raise ValueError(_cause_of(reason, extractor)) from None
    if len(songs) > MOST_SONGS:
        raise ValueError(TOO_MANY)
    return songs


def _cause_of(error: BaseException, extractor: _Extractor) -> str:
    if extractor.network_failure:
        return extractor.network_failure.cause
    reason = str(getattr(error, "orig_msg", None) or error)
    if "DRM" in reason:
        return _DRM
    if "--cookies" in reason or "--username" in reason:
        return "the site plays it only after a log-in, which the player does not do"
    reason = re.sub(r"\S+://\S+", "…", reason.partition("\n")[0])[:_LONGEST_REASON]
    return Message(
        "yt-dlp cannot read this page ({reason}). The site may have changed: "
        "update with `pip install --upgrade yt-dlp`",
        reason=reason,
    )


def _songs_in(info: Info, extractor: _Extractor, page: str, depth: int) -> Iterator[WebSong | WebError]:
    kind = info.get("_type", "video")
    if depth > 2 * DEEPEST_LIST:
        return
    if kind in ("url", "url_transparent") and depth and not _site_of(info["url"]):
        if link := joined(page, info["url"].partition("#__youtubedl_smuggle")[0]):
            yield _song(info | {"uploader": None}, link, "", page)
    elif kind in ("url", "url_transparent"):
        found = extractor.extract_info(info["url"], download=False, ie_key=info.get("ie_key"), process=False)
        given = {name: info[name] for name in ("title", *_CARRIED) if info.get(name)}
        yield from _songs_in(given | (found or {}), extractor, joined(page, info["url"]) or page, depth + 1)
    elif "entries" in info:
        entries = info["entries"]
        entries = entries.getslice(0, MOST_SONGS + 1) if isinstance(entries, PagedList) else entries
        carried = {name: info[name] for name in _CARRIED if info.get(name)}
        for entry in filter(None, entries):
            if _is_link_to_one_song(entry):  # followed when it is played, so that the rows appear at once
                yield _song(carried | entry, entry["url"], "", entry["url"])
            else:
                yield from _songs_in(carried | entry, extractor, page, depth + 1)
    else:
        yield _playable(info, joined(page, info.get("webpage_url")) or page)


def _is_link_to_one_song(entry: Info) -> bool:
    if entry.get("_type") not in ("url", "url_transparent") or not joined("", entry.get("url")):
        return False
    site = _site_of(entry["url"])
    return site is not None and site.is_single_video(entry["url"]) is not False


def _playable(info: Info, page: str) -> WebSong | WebError:
    if info.get("is_live") or info.get("live_status") in ("is_live", "is_upcoming"):
        return WebError(page, LIVE)
    formats = [
        each for each in info.get("formats") or [info] if each.get("url") and each.get("acodec") != "none"
    ]
    unprotected = [each for each in formats if not each.get("has_drm")]
    whole = [
        each
        for each in unprotected
        if determine_protocol(each) in ("http", "https") and joined("", each["url"])
    ]
    if not whole:
        is_protected = info.get("_has_drm") or (formats and not unprotected)
        in_pieces = any(joined("", each["url"]) for each in unprotected)
        return WebError(page, IN_PIECES if in_pieces else _DRM if is_protected else NO_AUDIO)
    # Sound alone, at the best stated bit rate; failing that, the smallest video. Of equals, the first.
    best = max(
        whole,
        key=lambda each: (each.get("vcodec") == "none", each.get("abr") or 0, -(each.get("height") or 0)),
    )
    has_own_page = info.get("extractor_key") not in (None, "Generic", "HTML5MediaEmbed")
    if has_own_page:
        return _song(info, page, best["url"], page)
    song = _song(info | {"uploader": None}, best["url"], "", page)  # which is only the host's name
    return replace(song, title="", stand_in_title=re.sub(r" \([0-9]+\)$", "", song.title))


def _song(info: Info, address: str, stream: str, page: str) -> WebSong:
    artist = info.get("artist") or ", ".join(info.get("artists") or ()) or info.get("uploader")
    cover = info.get("thumbnail") or next(
        (each.get("url") for each in reversed(info.get("thumbnails") or ())), ""
    )
    seconds = info.get("duration")
    return WebSong(
        address,
        stream=stream,
        page=page,
        referer=page,
        title=str(info.get("track") or info.get("title") or ""),
        artist=str(artist or ""),
        album=str(info.get("album") or ""),
        cover=joined(page, cover),
        seconds=seconds if isinstance(seconds, int | float) else 0.0,
    )
