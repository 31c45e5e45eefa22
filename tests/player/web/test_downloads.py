import socket
import ssl
import subprocess
import time
from contextlib import closing

import pytest
import trustme

from player.files.arriving import arriving_path
from player.files.web_song import WebSong
from player.web.songs import WebSongs
from testbed.command import CLIMAX, environment
from testbed.server import Page, Server


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("name", ["/a.mp3", "/get?id=1", "/a.m3u", "/a.html", "/..%2F..%2Fcon"])
def test_audio_is_fetched_once_whatever_it_is_called(server, fetch, mp3, name, web):
    server.put(name.replace("%2F", "/"), Page(mp3, {"Content-Type": "text/html"}))
    assert [fetch(server.root + name) for _ in range(2)] == [mp3, mp3]
    assert len(server.seen) == 1
    assert len(list(web.folder.glob("*/*.download"))) == 1


@pytest.mark.parametrize("ranges", [True, False])
def test_a_broken_connection_is_resumed_or_reported(server, fetch, mp3, ranges, web):
    outcome = fetch(server.put("/a", Page(mp3, break_after=len(mp3) // 3, ranges=ranges)))
    if ranges:
        assert outcome == mp3
        assert sum(each.sent for each in server.seen) < 1.2 * len(mp3)
    else:
        assert "broke off" in outcome
        assert not list(web.folder.glob("*/*.download"))


@pytest.mark.parametrize("changed", [False, True])
def test_half_a_download_outlasts_a_kill_and_is_never_taken_for_whole(server, fetch, mp3, web, changed):
    address = server.put("/a.mp3", Page(mp3, hold_after=len(mp3) // 2))
    path = WebSong(address).path_in(web.folder)
    with subprocess.Popen([*CLIMAX, "analyze", address], env=environment()) as command:
        wait_until(
            lambda: arriving_path(path).exists() and arriving_path(path).stat().st_size >= len(mp3) // 2
        )
        command.kill()
    assert not path.exists()
    middle = len(mp3) // 2 - 10
    now = mp3[:middle] + b"other" + mp3[middle + 5 :] if changed else mp3
    server.put("/a.mp3", now)
    assert fetch(address) == now
    assert "Range" in server.seen[1].headers
    assert changed or sum(each.sent for each in server.seen[1:]) < 0.6 * len(mp3)


def test_what_is_not_audio_is_not_kept(server, fetch, mp3):
    address = server.put("/a.mp3", b"\x89PNG\0\0" * 999)
    assert "not audio" in fetch(address)
    server.put("/a.mp3", mp3)
    assert fetch(address) == mp3


def test_the_least_recently_used_leave_first(server, fetch, mp3, web):
    web.limit_mb = 2.5 * len(mp3) / 1e6
    for name in "abac":
        fetch(server.put(f"/{name}.mp3", mp3))
        web.want([])
        time.sleep(0.02)  # file systems count time coarsely
    web.close()
    assert sorted(path.stem for path in web.folder.glob("*/*.download")) == ["a", "c"]


@pytest.mark.parametrize("address", ["a.mp3?token={}", "stream/{}/a.mp3"])
def test_an_expired_address_is_found_again_on_its_page(server, listed, mp3, home, address):
    def sign(token):
        server.pages.clear()
        server.put("/" + address.format(token), mp3)
        return server.put(
            "/shop", f'<html><audio src="b.mp3"></audio><audio src="{address.format(token)}"></audio>'
        )

    record = listed(sign("old"))[1].to_record()
    sign("new")
    with closing(WebSongs(home)) as later:
        (path,) = later.fetched(later.remember([WebSong.from_record(record)]), lambda: None)
    assert path.read_bytes() == mp3


def test_a_new_signature_does_not_make_a_new_song(server, listed):
    keys = [
        listed(server.put("/list.m3u", f"{entry}\n"))[0].key
        for entry in (
            "a.mp3?sig=1&id=1",
            "a.mp3?sig=2&id=1",
            "a.mp3?sig=2&id=2",
            "get?token=1",
            "get?token=2",
        )
    ]
    assert keys[0] == keys[1]
    assert len(set(keys)) == 4


def test_retry_after_is_honoured(server, fetch, mp3):
    asked = []

    def busy_once(_):
        asked.append(time.monotonic())
        return mp3 if asked[1:] else Page(status=429, headers={"Retry-After": 1})

    assert fetch(server.put("/a", busy_once)) == mp3
    assert asked[1] - asked[0] >= 1


def test_a_host_gets_two_connections(server, web, mp3):
    for number in range(5):
        server.put(f"/{number}.mp3", Page(mp3, bytes_a_second=4 * len(mp3)))
    server.put("/c.png", Page(b"cover" * 9999, bytes_a_second=200_000))
    paths = web.songs_at(
        server.put("/a.m3u", "".join(f"#EXTIMG:c.png\n{n}.mp3\n" for n in range(5))), lambda: None
    )
    web.want(paths)
    assert web.cover_of(paths[0]).startswith(b"cover")
    wait_until(lambda: all(path.exists() for path in paths))
    assert server.most_at_once == 2


def test_a_silent_server_is_given_up(server, fetch, mp3, monkeypatch):
    monkeypatch.setattr("player.web.client.SILENCE_S", 1)
    assert "silent for 1 s" in fetch(server.put("/a", Page(mp3, hold_after=9999)))


def test_a_server_that_is_not_there(fetch):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        assert "cannot be reached" in fetch(f"http://127.0.0.1:{unheard.getsockname()[1]}/a.mp3")


@pytest.mark.parametrize(("speed", "endless"), [(1, True), (400, True), (8, False)])
def test_a_station_is_told_from_a_song_of_no_stated_length(
    server, fetch, mp3, monkeypatch, speed, endless, web
):
    monkeypatch.setattr("player.web.live.LOOK_EVERY_S", 1)
    page = Page(mp3, stated_length=False, endless=endless, bytes_a_second=speed * 12_000)
    outcome = fetch(server.put("/a", page))
    assert "live stream" in outcome if endless else outcome == mp3
    assert not list(web.folder.glob("*/*.arriving"))


def test_a_size_that_is_not_stated_is_still_limited(server, fetch, mp3, monkeypatch):
    monkeypatch.setattr("player.web.transfer.LARGEST_SONG_BYTES", 10**6)
    assert "larger than" in fetch(server.put("/a", Page(mp3, endless=True)))


@pytest.mark.parametrize("trusted", [True, False])
def test_certificates_are_checked(fetch, mp3, monkeypatch, tmp_path, trusted):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    (authority if trusted else trustme.CA()).cert_pem.write_to_path(tmp_path / "trusted.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "trusted.pem"))
    with closing(Server(tls)) as secure:
        assert fetch(secure.put("/a", mp3)) == (
            mp3 if trusted else "the server's certificate cannot be trusted"
        )


def test_a_password_goes_only_to_its_own_server(server, fetch, mp3):
    with closing(Server()) as other:
        server.put("/a.mp3", Page(status=302, headers={"Location": other.put("/a.mp3", mp3)}))
        assert fetch(server.put("/a.m3u", "a.mp3").replace("//", "//me:p%40ss@")) == mp3
    assert [each.headers.get("Authorization") for each in server.seen + other.seen] == [
        *["Basic bWU6cEBzcw=="] * 2,
        None,
    ]
