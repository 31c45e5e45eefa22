"""Real launches: a second one, and one after the first was killed. There is no session bus here."""

import json
import subprocess
from contextlib import closing

import pytest

from player.desktop.instance import Instance
from player.library.home import Home
from testbed.command import CLIMAX, environment
from tests.support.systems import odd_name


@pytest.fixture
def launch(qapp):
    players = []

    def start(*arguments, **options):
        players.append(subprocess.Popen([*CLIMAX, *arguments], env=environment(), **options))
        return players[-1]

    yield start
    for player in players:
        player.terminate()
        player.wait()


def test_a_second_launch_hands_over_and_a_kill_loses_little(qtbot, launch, home, songs, sound_server):
    def saved(name):
        return json.loads((home.data / name).read_bytes()) if (home.data / name).exists() else {}

    def wait_for_place(current, position_s):
        def is_there():
            return (
                saved("playing.json").get("current") == current
                and saved("playing.json")["position_s"] > position_s
            )

        qtbot.waitUntil(is_there)

    odd = songs[1].rename(songs[1].with_name(odd_name(b"gr\xfcn.wav")))
    first = launch(songs[0])
    wait_for_place(0, -1)
    assert launch(odd.name, cwd=odd.parent).wait(30) == 0
    wait_for_place(1, 0.5)
    first.kill()
    first.wait()
    third = launch(songs[2])
    wait_for_place(2, 0.1)
    assert third.poll() is None
    assert saved("queue.json")["paths"] == [str(songs[0]), str(odd), str(songs[2])]


def test_each_home_has_its_own_window(qapp, home, tmp_path):
    with closing(Instance(home)) as one, closing(Instance(Home(*[tmp_path / ("long" * 40)] * 4))) as other:
        assert one.claim_or_hand_over([])
        assert other.claim_or_hand_over([])
