from testbed.command import climax, json_lines
from testbed.server import Page


def test_a_list_gives_one_line_a_song_in_order_as_the_files_would(server, song, mp3, climax_home):
    slow = server.put("/slow", Page(song.read_bytes(), bytes_a_second=song.stat().st_size))
    short, gone = server.put("/short.mp3", mp3), f"{server.root}/gone.mp3"
    address = server.put("/new.m3u", "slow\ngone.mp3\nshort.mp3\n").replace("//", "//me:secret@")
    done = climax("analyze", "--json", address, song)
    web, failure, excerpt, local = json_lines(done)
    assert (done.returncode, web, failure) == (
        1,
        local | {"path": slow},
        {"path": gone, "error": "the server does not have it (404)"},
    )
    assert (excerpt["path"], excerpt["choruses"], [each["role"] for each in excerpt["sections"]]) == (
        short,
        [],
        ["excerpt"],
    )
    assert excerpt["climax"] == {"start": 0, "end": excerpt["duration"]}
    stored = b"".join(file.read_bytes() for file in climax_home.rglob("*") if file.is_file())
    assert b"secret" not in stored + (done.stdout + done.stderr).encode()
    server.seen.clear()
    assert climax("analyze", slow, short).returncode == 0
    climax("scan", climax_home)
    assert (server.seen, climax("list", "--json").stdout) == ([], "")


def test_a_local_playlist_reaches_the_network_only_with_web(server, mp3, tmp_path):
    (playlist := tmp_path / "a.m3u").write_text(address := server.put("/a.mp3", mp3))
    for command in (["analyze"], ["preview", "--out", tmp_path], ["scan"], ["radio"]):
        assert climax(*command, playlist).returncode == 1
    assert server.seen == []
    (line,) = json_lines(climax("preview", "--json", "--web", "--out", tmp_path / "clips", playlist))
    assert (line["path"], line["output"]) == (address, str(tmp_path / "clips" / "a.mp3"))


def test_an_address_is_marked(server, mp3, tmp_path):
    address = server.put("/a.mp3", mp3)
    assert address in climax("mark", address, "--chorus", "5-9").stdout
    (line,) = json_lines(climax("analyze", "--json", address, "--labels", tmp_path / "a.txt"))
    assert (line["choruses"], line["edited"]) == ([{"start": 5, "end": 9}], True)
    assert "horus" in (tmp_path / "a.txt").read_text()
    assert climax("mark", server.put("/two.m3u", "a.mp3\nb.mp3"), "--chorus", "5-9").returncode == 2


def test_other_addresses_are_named_as_they_were_given(server):
    for command, address in (
        ("analyze", "ftp://127.0.0.1/a.mp3"),
        ("radio", f"{server.root}/a.mp3"),
        ("scan", f"{server.root}/a.mp3"),
        ("playlist", f"{server.root}/a.m3u"),
    ):
        done = climax(command, "--json", address.replace("//", "//me:secret@"))
        assert (done.returncode, [line["path"] for line in json_lines(done)]) == (1, [address])
    assert server.seen == []
