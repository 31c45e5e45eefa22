"""MPRIS, as a client on a private session bus sees it, and the media keys."""

import subprocess
from contextlib import suppress

import pytest
from jeepney import DBusAddress, HeaderFields, MatchRule, Properties, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from PySide6.QtWidgets import QWidget

from player.desktop.media_keys import bind_media_keys
from player.desktop.mpris import BUS_NAME, OBJECT_PATH, PLAYER, ROOT, Mpris
from player.files.locations import path_of_url
from player.files.tags import Tags
from tests.support.qt import wait_for_track

ADDRESS = DBusAddress(OBJECT_PATH, BUS_NAME, PLAYER)


class Client:
    def __init__(self, qtbot, connection):
        self._qtbot, self._connection, self._received = qtbot, connection, []
        self.ask(message_bus.AddMatch(MatchRule(type="signal", path=OBJECT_PATH)))

    def _with(self, field, value):
        with suppress(TimeoutError):
            while True:
                self._received.append(self._connection.receive(timeout=0))
        return [message for message in self._received if message.header.fields.get(field) == value]

    def ask(self, message):
        """The reply's body, or the short name of its error."""
        self._connection.send(message, serial=(serial := next(self._connection.outgoing_serial)))
        self._qtbot.waitUntil(lambda: bool(self._with(HeaderFields.reply_serial, serial)))
        (reply,) = self._with(HeaderFields.reply_serial, serial)
        return reply.header.fields.get(HeaderFields.error_name, "").rpartition(".")[2] or reply.body

    def call(self, method, signature=None, *body):
        return self.ask(new_method_call(ADDRESS, method, signature, body))

    def get(self, name):
        return self.ask(Properties(ADDRESS).get(name))[0]

    def set(self, name, signature, value):
        return self.ask(Properties(ADDRESS).set(name, signature, value))

    def signals(self, name):
        return [message.body for message in self._with(HeaderFields.member, name)]


@pytest.fixture
def mpris(session_bus, transport, home):
    return Mpris(transport, home, identity="Climax Player", desktop_entry="climax-player")


@pytest.fixture
def client(qtbot, session_bus, mpris):
    with open_dbus_connection(session_bus) as connection:
        client = Client(qtbot, connection)
        qtbot.waitUntil(lambda: client.ask(message_bus.NameHasOwner(BUS_NAME)) == (True,))
        yield client


def test_metadata_has_the_right_types_and_a_cover(qtbot, client, transport, songs, monkeypatch):
    (songs[0].parent / "cover.png").write_bytes(picture := b"\x89PNG picture")
    monkeypatch.setattr(transport, "_tags_of", lambda path: Tags("gr\udcfcn\0", "시계", "<b>"))
    client.call("OpenUri", "s", songs[0].as_uri())
    qtbot.waitUntil(lambda: "mpris:artUrl" in client.get("Metadata")[1])
    qtbot.waitUntil(lambda: "mpris:length" in client.get("Metadata")[1])
    metadata = client.get("Metadata")[1]
    assert metadata["mpris:length"] == ("x", 20_000_000)
    assert metadata["xesam:artist"] == ("as", ["시계"])
    assert metadata["mpris:trackid"][0] == "o"
    assert path_of_url(metadata["mpris:artUrl"][1]).read_bytes() == picture
    assert ("s", "Playing") in [body[1].get("PlaybackStatus") for body in client.signals("PropertiesChanged")]


def test_steering(qtbot, client, transport, songs):
    transport.editor.play_paths(songs)
    client.call("PlayPause")
    client.call("Next")
    wait_for_track(qtbot, transport, songs[1])
    qtbot.waitUntil(lambda: transport.duration_s > 0)
    assert client.get("PlaybackStatus") == ("s", "Paused")
    client.call("SetPosition", "ox", client.get("Metadata")[1]["mpris:trackid"][1], 9_000_000)
    client.call("SetPosition", "ox", "/another/track", 1_000_000)
    client.call("Seek", "x", -2_000_000)
    assert client.get("Position") == ("x", 7_000_000)
    assert client.signals("Seeked") == [(9_000_000,), (7_000_000,)]
    client.set("Volume", "d", 0.5)
    client.set("Shuffle", "b", True)
    client.set("LoopStatus", "s", "Track")
    assert (transport.modes.volume, transport.modes.shuffle, transport.modes.repeat) == (0.5, True, "one")


def test_wrong_calls_are_refused(client, transport):
    for uri in ("ftp://radio.invalid/a.mp3", "file://elsewhere.invalid/a.mp3", "a.mp3"):
        assert client.call("OpenUri", "s", uri) == "NotSupported"
    assert client.call("Seek", "s", "far") == "InvalidArgs"
    assert client.call("Dance") == "UnknownMethod"
    assert client.set("LoopStatus", "s", "Twice") == "InvalidArgs"
    assert client.set("Position", "x", 0) == "PropertyReadOnly"
    assert transport.queue.entries == []


def test_raise_and_quit(qtbot, client, mpris):
    for method, signal in (("Raise", mpris.raise_requested), ("Quit", mpris.quit_requested)):
        with qtbot.waitSignal(signal):
            assert client.ask(new_method_call(ADDRESS.with_interface(ROOT), method)) == ()


def test_media_keys(qtbot, display, transport, songs):
    qtbot.addWidget(window := QWidget())
    bind_media_keys(window, transport)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    transport.editor.play_paths(songs)
    subprocess.run(["xdotool", "key", "XF86AudioNext"], check=True)
    wait_for_track(qtbot, transport, songs[1])
    subprocess.run(["xdotool", "key", "XF86AudioPlay"], check=True)
    qtbot.waitUntil(lambda: not transport.is_playing)
