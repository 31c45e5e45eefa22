"""Every request that the product makes goes through here, yt-dlp's too, so each keeps the same rules."""

import os
import re
import socket
import ssl
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from http.cookiejar import CookieJar
from itertools import count

import certifi
import httpx

from analysis.message import Message
from player.files.addresses import NOT_HTTP, WebError, is_http, joined, password_in, without_password
from player.web.limits import LIVE, LONGEST_WAIT_S, MOST_CONNECTIONS, MOST_REDIRECTS, SILENCE_S

Check = Callable[[], object]  # called now and then while waiting; may raise Cancelled

_POLL_S = 0.05
_MOST_RETRIES = 3
_LONGEST_DOCUMENT_S = 60.0
_USER_AGENT = "ClimaxPlayer/1"
_REASONS = {
    401: "it needs a user name and a password (401)",
    403: "the server refuses it (403)",
    404: "the server does not have it (404)",
    410: "the server no longer has it (410)",
}


class Refused(WebError):
    """The server answered with an error's status."""

    status = 0


class BrokenOff(WebError):
    """The connection ended early, so another try may get further."""


class Reply:
    """An answer whose body has not been read. It holds one of its host's connections until it is closed."""

    def __init__(self, asked: str, response: httpx.Response, release: Callable[[], None]) -> None:
        self.asked, self.address = asked, str(response.url)  # before and after any redirects
        self.status, self.headers = response.status_code, response.headers
        self.location: str | None = response.extensions["location"]
        self._response, self._release = response, [release]
        self._source = self._receive()
        self._peeked = b""

    @property
    def length(self) -> int | None:
        """Of the body once it is decompressed, if the server states that."""
        stated = self.headers.get("Content-Length", "")
        is_plain = self.headers.get("Content-Encoding", "identity").lower() == "identity"
        return int(stated) if re.fullmatch("[0-9]{1,18}", stated) and is_plain else None

    @property
    def charset(self) -> str:
        return self._response.charset_encoding or ""

    def peek(self, size: int) -> bytes:
        """The body's start, which `blocks` will give again."""
        while len(self._peeked) < size and (block := next(self._source, None)) is not None:
            self._peeked += block
        return self._peeked[:size]

    def blocks(self) -> Iterator[bytes]:
        if self._peeked:
            yield self._peeked
        yield from self._source

    def read(self, largest_bytes: int, check: Check) -> bytes:
        too_large = WebError(self.asked, Message("it is larger than {count} MB", count=largest_bytes >> 20))
        if (self.length or 0) > largest_bytes:
            raise too_large
        body, deadline = bytearray(), time.monotonic() + _LONGEST_DOCUMENT_S
        for block in self.blocks():
            check()
            body += block
            if len(body) > largest_bytes:
                raise too_large
            if time.monotonic() > deadline:
                raise WebError(self.asked, "the server sends it too slowly")
        return bytes(body)

    def interrupt(self) -> None:
        """From another thread: wake a reader that is waiting for a silent server."""
        if not self._response.is_closed and (stream := self._response.extensions.get("network_stream")):
            with suppress(OSError):
                socket.socket.shutdown(stream.get_extra_info("socket"), socket.SHUT_RDWR)

    def close(self) -> None:
        self._response.close()
        while self._release:
            self._release.pop()()

    def _receive(self) -> Iterator[bytes]:
        with _explained(self.asked):
            yield from self._response.iter_bytes()


class Client:
    """Safe from any thread. Passwords and cookies last as long as it does, and are never stored."""

    def __init__(self) -> None:
        self.cookies = CookieJar()
        self._passwords: dict[tuple[str, str, int | None], tuple[str, str]] = {}
        self._http: httpx.Client | None = None
        self._changed = threading.Condition()
        self._open: dict[str, int] = defaultdict(int)  # connections, by host
        self._waiting: dict[str, deque[object]] = defaultdict(deque)
        self._not_before: dict[str, float] = {}  # by host or by address, on the monotonic clock

    def note_password(self, address: str) -> None:
        """It will go to that scheme, host and port, and nowhere else."""
        if password := password_in(address):
            with suppress(httpx.InvalidURL, ValueError):
                self._passwords[_origin(httpx.URL(without_password(address)))] = password

    def request(
        self,
        address: str,
        check: Check,
        headers: Mapping[str, str] | None = None,
        *,
        method: str = "GET",
        body: bytes | None = None,
        any_status: bool = False,
    ) -> Reply:
        """Follow redirects, and wait when the server asks for that. Raises WebError."""
        asked, redirects, retries = without_password(address), count(1), count(1)
        sent = httpx.Headers({"User-Agent": _USER_AGENT, "Accept-Encoding": "identity"})
        sent.update(headers)
        while True:
            reply = self._send(asked, address, method, sent, body, check)
            if reply.status in (301, 302, 303, 307, 308) and reply.location:
                reply.close()
                if next(redirects) > MOST_REDIRECTS:
                    raise WebError(asked, "it redirects without end")
                if not (address := joined(reply.address, reply.location)):
                    raise WebError(asked, "it redirects to something other than an http or https address")
                if reply.status < 307 and method == "POST":
                    method, body = "GET", None
                for private in ("Authorization", "Cookie"):
                    sent.pop(private, None)
            elif reply.status in (429, 503) and (wait_s := _retry_after_s(reply.headers)) is not None:
                reply.close()
                # A long wait holds up this address alone, so that the rest of a list goes on.
                who = httpx.URL(reply.address).host if wait_s <= LONGEST_WAIT_S else asked
                self._not_before[who] = time.monotonic() + wait_s
                if next(retries) > _MOST_RETRIES:
                    raise _refusal(asked, reply.status)
            elif any_status or reply.status < 300:
                return reply
            else:
                reply.close()
                raise _refusal(asked, reply.status)

    def close(self) -> None:
        if self._http:
            self._http.close()

    def _send(
        self, asked: str, address: str, method: str, headers: httpx.Headers, body: bytes | None, check: Check
    ) -> Reply:
        if not is_http(address):
            raise WebError(asked, NOT_HTTP)
        if (wait_s := self._not_before.get(asked, 0.0) - time.monotonic()) > 0:
            raise WebError(
                asked, Message("the server is busy, and asks for a wait of {count} s", count=round(wait_s))
            )
        self.note_password(address)
        with _explained(asked):
            http = self._connected()
            request = http.build_request(method, without_password(address), headers=headers, content=body)
            release = self._take_connection(request.url.host, check)
            try:
                response = http.send(request, stream=True, auth=self._passwords.get(_origin(request.url)))
            except BaseException:
                release()
                raise
        return Reply(asked, response, release)

    def _connected(self) -> httpx.Client:
        with self._changed:
            if self._http is None:
                certificates = ssl.create_default_context()  # the system's, or those of SSL_CERT_FILE
                if "SSL_CERT_FILE" not in os.environ:  # Python on macOS finds none of its own
                    certificates.load_verify_locations(certifi.where())
                self._http = httpx.Client(
                    verify=certificates,
                    timeout=SILENCE_S,
                    cookies=self.cookies,
                    event_hooks={"response": [_hide_location]},
                )
            return self._http

    def _take_connection(self, host: str, check: Check) -> Callable[[], None]:
        """Wait for one, in the order of asking. Returns what gives it back."""

        def release() -> None:
            with self._changed:
                self._open[host] -= 1
                self._changed.notify_all()

        with self._changed:
            line = self._waiting[host]
            line.append(turn := object())
            try:
                while (
                    line[0] is not turn
                    or self._open[host] >= MOST_CONNECTIONS
                    or time.monotonic() < self._not_before.get(host, 0.0)
                ):
                    self._changed.wait(_POLL_S)
                    check()
            finally:
                line.remove(turn)
            self._open[host] += 1
        return release


def _hide_location(response: httpx.Response) -> None:
    """httpx reads it even when it is not to follow it, and raises for some that need a better message."""
    response.extensions["location"] = response.headers.pop("Location", None)


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


def _refusal(address: str, status: int) -> Refused:
    error = Refused(
        address, _REASONS.get(status) or Message("the server gives error {status}", status=status)
    )
    error.status = status
    return error


def _retry_after_s(headers: httpx.Headers) -> float | None:
    stated = headers.get("Retry-After", "").strip()
    if re.fullmatch("[0-9]{1,9}", stated):
        return float(stated)
    with suppress(ValueError, OverflowError):
        return max(0.0, parsedate_to_datetime(stated).timestamp() - time.time())
    return None


@contextmanager
def _explained(address: str) -> Iterator[None]:
    """The libraries' own texts are left out, since they may quote an address with its password."""
    try:
        yield
    except httpx.TimeoutException:
        cause = Message("the server has been silent for {count} s", count=round(SILENCE_S))
        raise WebError(address, cause) from None
    except (httpx.ProxyError, ImportError):  # ImportError: a kind of proxy that httpx needs help with
        raise WebError(address, "the system's proxy cannot be used, or refuses it") from None
    except httpx.ConnectError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise WebError(address, "the server's certificate cannot be trusted") from None
        raise WebError(address, "the server cannot be reached; check the address and the network") from None
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.LocalProtocolError, ValueError):
        raise WebError(address, "it is not a valid address") from None
    except (httpx.HTTPError, OSError) as error:
        if "ICY " in str(error):  # SHOUTcast's own status line
            raise WebError(address, LIVE) from None
        raise BrokenOff(address, "the server broke off the connection") from None
