"""Brings one song into the cache, going on from an earlier attempt where the server allows."""

import json
import os
import re
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from analysis.audio.decoder import check_playable
from analysis.errors import Cancelled, FileError
from analysis.message import Message
from player.files.addresses import WebError
from player.files.arriving import arriving_path
from player.files.atomic import move_into_place
from player.files.web_song import WebSong
from player.jobs.runner import run_apart
from player.web import cache
from player.web.client import BrokenOff, Client, Refused, Reply
from player.web.limits import DEEPEST_LIST, LARGEST_SONG_BYTES, LIVE, TOO_LARGE
from player.web.listing import Listing, look_at, refuse_endless, same_song
from player.web.live import LiveWatch

_OVERLAP_BYTES = 4096  # fetched again and compared, since not every server says when a file has changed
_USUAL_BYTES = 4 << 20
_FRUITLESS_TRIES = 2
_MOST_TRIES = 20
_EXPIRED = (400, 401, 403, 404, 410)
_RANGE = re.compile(r"bytes ([0-9]{1,18})-[0-9]+/([0-9]{1,18})")


@dataclass
class Progress:
    received: int = 0  # bytes, which are on disk
    total: int | None = None

    @property
    def fraction(self) -> float:
        """With no stated length it only comes ever nearer to 1."""
        return self.received / (self.total or self.received + _USUAL_BYTES)


class _Changed(Exception):
    """What is on disk is the start of another file than the server has now."""


class Transfer:
    def __init__(
        self, song: WebSong, path: Path, client: Client, on_change: Callable[[], None], reply: Reply | None
    ) -> None:
        """`reply` is the song's audio, if that has been asked for already."""
        self.song, self.progress, self.is_cancelled = song, Progress(), False
        self._path, self._part, self._note = path, arriving_path(path), path.with_name("arriving.json")
        self._client, self._on_change, self._reply = client, on_change, reply

    def cancel(self) -> None:
        """From any thread. What has arrived is kept."""
        self.is_cancelled = True
        if reply := self._reply:
            reply.interrupt()

    def run(self) -> None:
        """Raises WebError or Cancelled."""
        try:
            with cache.writing(self._path.parent, self._check):
                if not self._path.exists():  # or another process has just fetched it
                    self._download()
                    self._finish()
        except WebError as error:
            self._check()
            raise WebError(self.song.address, error.cause) from None
        except OSError as error:
            cause = FileError.from_os(self._path, error).cause
            raise WebError(self.song.address, Message("it cannot be saved ({cause})", cause=cause)) from None
        finally:
            if self._reply:
                self._reply.close()

    def _check(self) -> None:
        if self.is_cancelled:
            raise Cancelled

    def _download(self) -> None:
        fruitless = 0
        for tries_left in reversed(range(_MOST_TRIES)):
            before = self._held()
            try:
                self._reply = self._reply or self._resumed() or self._opened()
                with closing(self._reply):
                    return self._receive(self._reply)
            except _Changed:
                self._discard()
            except BrokenOff:
                self._check()
                fruitless += self._held() <= before
                if fruitless >= _FRUITLESS_TRIES or not tries_left:
                    raise
            self._reply = None
        raise WebError(self.song.address, "the server broke off the connection")

    def _opened(self) -> Reply:
        try:
            return self._audio_of(self.song)
        except Refused as refusal:
            if refusal.status not in _EXPIRED or not (renewed := self._renewed()):
                raise
            return self._audio_of(renewed)

    def _audio_of(self, song: WebSong) -> Reply:
        """A list's entry may itself be a page, which is how a shop lists an album."""
        for _ in range(DEEPEST_LIST):
            address = song.stream or song.address
            found = look_at(address, self._client, self._check, song.referer)
            if isinstance(found, Reply):
                self.song = replace(self.song, stream=address if address != self.song.address else "")
                return found
            song = _only_song(found, address)
            names = ("title", "artist", "album", "stand_in_title", "cover", "page", "referer", "seconds")
            learned = {name: getattr(self.song, name) or getattr(song, name) for name in names}
            self.song = replace(self.song, **learned)
        raise WebError(song.address, "it redirects without end")

    def _renewed(self) -> WebSong | None:
        """The song as its page or its list has it now, if that is at another address."""
        song = self.song
        if song.stream:
            with suppress(WebError):  # its own address may be a page, or may have expired as well
                if isinstance(found := look_at(song.address, self._client, self._check), Reply):
                    found.close()
                    return replace(song, stream="")
                return _only_song(found, song.address)
        with suppress(WebError):
            if song.source and isinstance(found := look_at(song.source, self._client, self._check), list):
                fresh = same_song(song, found)
                is_new = fresh and (fresh.stream or fresh.address) != (song.stream or song.address)
                return fresh if is_new else None
            if song.source and isinstance(found, Reply):
                found.close()
        return None

    def _resumed(self) -> Reply | None:
        """The rest of the file, if some has arrived before. The server may send all of it instead."""
        note = self._read_note()
        if self._held() <= _OVERLAP_BYTES or not note.get("total"):
            return None
        headers = {"Range": f"bytes={self._held() - _OVERLAP_BYTES}-"}
        headers |= {
            name: value
            for name, value in (("If-Range", note.get("version")), ("Referer", self.song.referer))
            if isinstance(value, str) and value and value.isascii()
        }
        with suppress(Refused):  # it has expired, or has become shorter
            reply = self._client.request(str(note.get("address")), self._check, headers)
            if reply.status == 206 or reply.length == note["total"]:
                return reply
            reply.close()
        return None

    def _receive(self, reply: Reply) -> None:
        refuse_endless(reply)
        first, total = 0, reply.length
        if reply.status == 206:
            if not (stated := _RANGE.fullmatch(reply.headers.get("Content-Range", ""))):
                raise _Changed
            first, total = map(int, stated.groups())
            if first and (first > self._held() or total != self._read_note().get("total")):
                raise _Changed
        if not first:
            self._write_note(reply, total)
        with self._part.open("r+b" if first else "wb", buffering=0) as file:
            file.seek(first)
            self._copy(reply, file, total)
            os.fsync(file.fileno())

    def _copy(self, reply: Reply, file: BinaryIO, total: int | None) -> None:
        held, watch = self._held(), LiveWatch(self._part)
        for block in reply.blocks():
            self._check()
            again = file.read(min(len(block), held - file.tell())) if file.tell() < held else b""
            if not block.startswith(again):
                raise _Changed
            block = block[len(again) :]
            while block:  # an unbuffered file may take only a part
                block = block[file.write(block) :]
            self.progress = Progress(max(held, file.tell()), total)
            self._on_change()
            if file.tell() > LARGEST_SONG_BYTES or (total is None and watch.seems_live()):
                cause = TOO_LARGE if file.tell() > LARGEST_SONG_BYTES else LIVE
                file.close()
                self._discard()
                raise WebError(reply.asked, cause)
        self._check()  # an interrupted reply of no stated length looks like one that has ended
        if total is not None and file.tell() < total:
            raise BrokenOff(reply.asked, "the server broke off the connection")

    def _finish(self) -> None:
        try:
            run_apart(check_playable, self._part)
        except FileError as error:
            self._discard()
            raise WebError(self.song.address, error.cause) from None
        move_into_place(self._part, self._path)
        self._note.unlink(missing_ok=True)

    def _held(self) -> int:
        with suppress(FileNotFoundError):
            return self._part.stat().st_size
        return 0

    def _discard(self) -> None:
        self.progress = Progress()
        self._part.unlink(missing_ok=True)
        self._note.unlink(missing_ok=True)

    def _write_note(self, reply: Reply, total: int | None) -> None:
        tag = reply.headers.get("ETag", "")
        version = reply.headers.get("Last-Modified", "") if tag.startswith("W/") or not tag else tag
        self._discard()  # first, so that no crash leaves the old bytes under the new note
        self._note.write_text(json.dumps({"address": reply.asked, "total": total, "version": version}))

    def _read_note(self) -> dict[str, object]:
        with suppress(OSError, ValueError):
            if isinstance(note := json.loads(self._note.read_bytes()), dict):
                return note
        return {}


def _only_song(listing: Listing, address: str) -> WebSong:
    if len(listing) > 1:
        raise WebError(address, Message("it lists {count} songs; open it by itself", count=len(listing)))
    if isinstance(listing[0], WebError):
        raise listing[0]
    return listing[0]
