import gzip
import html
import json

import pytest

from player.files.addresses import NOT_HTTP
from player.web import limits
from testbed.command import climax, json_lines
from testbed.server import Page

RSS = """<?xml version="1.0" encoding="{encoding}"?>
<rss version="2.0" xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd"><channel>
<title>New</title><link>/shop</link><itunes:author>The Label</itunes:author><itunes:image href="all.png"/>
<item><title>밤 &amp; &lt;b&gt;</title><link>/buy/1</link><itunes:author>가수</itunes:author>
  <itunes:duration>3:05</itunes:duration><itunes:image href="1.png"/>
  <enclosure url="1.png" type="image/png"/><enclosure url="1.mp3?a=1&amp;b=2" type="audio/mpeg"/></item>
<item><title>Only news</title></item>
<item><title>Two</title><enclosure url="/get/2" type="application/octet-stream"/></item>
</channel></rss>"""


def facts(server, songs, *names):
    return [tuple(str(getattr(song, name)).removeprefix(server.root) for name in names) for song in songs]


@pytest.mark.parametrize(
    "text",
    [
        "#EXTM3U\n#EXTINF:185,가수 - 밤\n밤 1.mp3\n..\\b.ogg\n",
        "[playlist]\r\nFile2=/b.ogg\r\nFile1=밤 1.mp3\r\nTitle1=가수 - 밤\r\nLength1=185\r\n",
        "<playlist><trackList><track><location>밤 1.mp3</location><title>밤</title><creator>가수</creator>"
        "<duration>185000</duration></track><track><location>../b.ogg</location></track></trackList></playlist>",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp949"])
def test_a_playlists_entries_are_relative_to_where_it_ends_up(server, listed, text, encoding):
    server.put("/new/list", Page(text.encode(encoding), {"Content-Type": f"text/html; charset={encoding}"}))
    songs = listed(server.put("/go", Page(status=302, headers={"Location": "/new/list"})))
    assert facts(server, songs, "address", "artist", "title", "seconds") == [
        ("/new/밤 1.mp3", "가수", "밤", "185.0"),
        ("/b.ogg", "", "", "0.0"),
    ]
    assert server.paths == ["/go", "/new/list"]


@pytest.mark.parametrize("encoding", ["utf-8", "euc-kr", "utf-16"])
def test_a_feed_gives_its_enclosures(server, listed, encoding):
    body = gzip.compress(RSS.format(encoding=encoding).encode(encoding))
    songs = listed(server.put("/a/feed", Page(body, {"Content-Encoding": "gzip"})))
    assert facts(server, songs, "address", "title", "artist", "page", "cover", "seconds") == [
        ("/a/1.mp3?a=1&b=2", "밤 & <b>", "가수", "/buy/1", "/a/1.png", "185.0"),
        ("/get/2", "Two", "The Label", "/shop", "/a/all.png", "0.0"),
    ]


def test_an_atom_feed_too(server, listed):
    atom = """<feed xmlns="http://www.w3.org/2005/Atom"><entry><title>One</title><author><name>A</name></author>
    <link href="/buy"/><link rel="enclosure" type="audio/ogg" href="1.ogg"/></entry></feed>"""
    songs = listed(server.put("/atom", atom))
    assert facts(server, songs, "address", "title", "artist", "page") == [("/1.ogg", "One", "A", "/buy")]


def test_a_page_gives_its_players_by_their_own_names(server, listed):
    page = """<!DOCTYPE html><meta charset="euc-kr"><title>Shop</title><base href="/media/">
    <figure><img src="1.png"><figcaption>첫 <b>곡</b></figcaption><audio src="1.mp3">No sound</audio>
      <a href="/buy/1">Buy</a></figure>
    <audio title="Two"><source src="2.ogg" type="audio/ogg"><source src="2.mp3"></audio>
    <audio src="file:///etc/passwd"></audio><a href="other.mp3">Other</a>"""
    songs = listed(server.put("/shop", page.encode("euc-kr")))
    assert facts(server, songs, "address", "title", "cover", "page") == [
        ("/media/1.mp3", "첫 곡", "/media/1.png", "/buy/1"),
        ("/media/2.ogg", "Two", "", "/shop"),
    ]
    assert server.paths == ["/shop"]


@pytest.mark.parametrize(
    ("page", "title"),
    [
        ('<html><a href="a.mp3">Get it</a><a href="a.mp3">Again</a>', "Get it"),
        ('<html><title>Song</title><audio controls src="a.mp3"></audio>', "Song"),
        (
            '<html><script type="application/ld+json">{"@context":"https://schema.org","@type":"VideoObject","name":"Song","contentUrl":"ROOT/a.mp3"}</script>',
            "Song",
        ),
    ],
)
def test_other_ways_to_offer_a_song(server, listed, page, title):
    (song,) = listed(server.put("/", page.replace("ROOT", server.root)))
    assert (song.address, song.tags_with(None).title) == (f"{server.root}/a.mp3", title)


def test_a_shops_own_extractor_lists_an_album_and_finds_each_stream(server, web, mp3, monkeypatch):
    """The server is the system's proxy here, so the shop's name reaches no one."""
    monkeypatch.setenv("http_proxy", server.root)
    shop = "http://band.bandcamp.com"

    def page(**data):
        return f'<html><div data-embed="{{ }}" data-tralbum="{html.escape(json.dumps(data))}"></div>'

    tracks = [{"title": name, "title_link": f"/track/{name}", "duration": 9, "id": 1} for name in ("a", "b")]
    server.put(f"{shop}/album/x", page(trackinfo=tracks))
    stream = {"title": "a", "id": 1, "file": {"mp3-128": f"{shop}/stream/1"}}
    server.put(f"{shop}/track/a", page(trackinfo=[stream], artist="Band"))
    server.put(f"{shop}/track/b", "<html>A new design")
    server.put(f"{shop}/stream/1", mp3)
    paths = web.songs_at(f"{shop}/album/x", lambda: None)
    assert [(web.at(path).title, web.at(path).page) for path in paths] == [
        ("a", f"{shop}/track/a"),
        ("b", f"{shop}/track/b"),
    ]
    assert set(server.paths) == {f"{shop}/album/x"}
    good, bad = web.fetched(paths, lambda: None)
    assert good.read_bytes() == mp3
    assert "pip install --upgrade yt-dlp" in bad.cause


def test_nothing_remote_names_a_local_file(server, listed, tmp_path):
    (secret := tmp_path / "feed.xml").write_text(RSS.format(encoding="utf-8"), "utf-8")
    songs = listed(
        server.put("/a.m3u", f"{secret.as_uri()}\nftp://127.0.0.1/a.mp3\nconcat:a.mp3\n/a/b.mp3\n")
    )
    assert songs[:3] == [NOT_HTTP] * 3
    assert songs[3].address == f"{server.root}/a/b.mp3"
    entity = f'<!DOCTYPE rss [<!ENTITY x SYSTEM "{secret.as_uri()}">]><rss><channel><item><title>&x;</title>'
    (song,) = listed(server.put("/feed", f'{entity}<enclosure url="a.mp3"/></item></channel></rss>'))
    assert "Label" not in song.title


def test_lists_within_lists_are_opened_once(server, listed):
    server.put("/b.pls", "[playlist]\nFile1=2.mp3\nFile2=a.m3u\n")
    one, two, again, three = listed(server.put("/a.m3u", "1.mp3\nb.pls\n3.mp3\n"))
    assert facts(server, [one, two, three], "address") == [("/1.mp3",), ("/2.mp3",), ("/3.mp3",)]
    assert "more than once" in again


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (Page(status=404), "(404)"),
        (Page(status=403), "(403)"),
        (Page(status=500), "error 500"),
        (Page(status=302, headers={"Location": "/x"}), "redirects without end"),
        (Page(status=302, headers={"Location": "file:///etc/passwd"}), "other than an http"),
        (Page(status=302, headers={"Location": "http://[bad"}), "other than an http"),
        (Page(status=503, headers={"Retry-After": 3600}), "a wait of 3600 s"),
        ("<html><p>Hello", "offers no audio"),
        ('{"a": 1}', "offers no audio"),
        ("<rss><channel><item><title>a</title></item></channel></rss>", "no audio enclosures"),
        ("#EXTM3U\n", "lists nothing"),
        ("#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n1.ts\n", "live stream"),
        ("#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n1.ts\n#EXT-X-ENDLIST", "in pieces"),
        (Page(b"\xff\xfb" * 999, {"icy-name": "FM"}, endless=True), "live stream"),
        (Page(b"ID3\3", {"Content-Length": 10**9 + 1}), "larger than 1 GB"),
        (Page("#EXTM3U\n" * 999, endless=True), "larger than 8 MB"),
        pytest.param("a.mp3\n" * (limits.MOST_SONGS + 1), "more than 5,000", id="long list"),
        pytest.param(
            "<rss>" + '<enclosure url="a"/>' * (limits.MOST_SONGS + 1), "more than 5,000", id="long feed"
        ),
    ],
)
def test_each_failure_has_one_clear_cause(server, listed, page, cause):
    (given,) = listed(server.put("/x", page))
    assert cause in given


def test_the_users_yt_dlp_plug_ins_and_configuration_are_ignored(server, mp3, tmp_path):
    (plugins := tmp_path / "yt-dlp/plugins/mine/yt_dlp_plugins/extractor").mkdir(parents=True)
    (plugins / "mine.py").write_text(f"open({str(tmp_path / 'loaded')!r}, 'w')")
    (tmp_path / "yt-dlp/config").write_text("--user-agent mine")
    (tmp_path / ".netrc").write_text("default login me password mine")
    song = server.put("/a.mp3", mp3)
    page = server.put("/", '<html><audio src="a.mp3"></audio>')
    done = climax("analyze", "--json", page, XDG_CONFIG_HOME=str(tmp_path), HOME=str(tmp_path))
    assert [line["path"] for line in json_lines(done)] == [song]
    assert not (tmp_path / "loaded").exists()
    assert not any(
        "mine" in each.headers["User-Agent"] or "Authorization" in each.headers for each in server.seen
    )
