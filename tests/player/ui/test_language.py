import ast
import errno
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path
from string import Formatter
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QTranslator

import resources
from analysis import limits
from analysis.errors import FileError
from analysis.message import Message
from analysis.singing.key import Key
from analysis.structure.types import LABEL_OF
from player.files.tags import CODE_PAGES
from player.library.settings import Settings
from player.ui.language import CONTEXT
from player.ui.messages import tr_message
from player.ui.settings_dialog import SettingsDialog
from player.ui.theme import DARK
from testbed.command import ROOT, environment
from tests.support.systems import not_on_windows

FOLDER = resources.FOLDER / "translations"
KOREAN = {each[0].text: each[1].text for each in ElementTree.parse(FOLDER / "ko.ts").iter("message")}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_every_text_has_a_compiled_translation_with_the_same_placeholders():
    nodes = (
        node
        for top in ("analysis", "player")
        for file in (ROOT / top).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
    )
    calls = (
        node
        for node in nodes
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "Message")
    )
    texts = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert len(texts) > 200
    assert texts - KOREAN.keys() == set()
    compiled = QTranslator()
    compiled.load(str(FOLDER / "ko.qm"))
    for english, korean in KOREAN.items():
        assert (compiled.translate(CONTEXT, english), placeholders(korean)) == (korean, placeholders(english))


def test_no_translation_has_outlived_its_english():
    """A message that is reworded below the window would otherwise fall back to English unnoticed."""
    files = (file for top in ("analysis", "player") for file in (ROOT / top).rglob("*.py"))
    trees = [ast.parse(file.read_bytes()) for file in files]
    source = "\n".join(str(n.value) for tree in trees for n in ast.walk(tree) if isinstance(n, ast.Constant))
    from_the_system = {os.strerror(number).lower() for number in errno.errorcode} | {"file name too long"}
    # A name of a word or two may be put together as it is shown, such as "Repeat All".
    ours = (text for text in KOREAN if text.count(" ") > 1 and text.lower() not in from_the_system)
    parts = {part.strip(" .") for text in ours for part in re.split(r"\{[^}]*\}|\. ", text)}
    assert {part for part in parts if part not in source} == set()


def test_what_the_lower_layers_name_has_a_translation():
    keys = {Key(fifths, mode).name for fifths in range(-5, 7) for mode in ("major", "minor")}
    causes = {limit.cause for limit in (limits.SONG, limits.RADIO, limits.SINGING)}
    roles = {role.capitalize() for role in LABEL_OF.keys() - {"other"}}
    assert {
        *roles,
        *keys,
        *causes,
        *CODE_PAGES.values(),
    } - KOREAN.keys() == set()


@pytest.mark.parametrize(
    ("english", "korean"),
    [
        (
            Message("Cannot play {error}", error=FileError(Path("a: {b}.mp3"), "the file is empty")),
            "재생할 수 없음: a: {b}.mp3: 파일이 비어 있습니다",
        ),
        (
            FileError(Path("a.m3u"), Message("it is larger than {count} MB", count=16)),
            "a.m3u: 16MB보다 큽니다",
        ),
        (
            Message("it cannot be encoded ({cause})", cause="permission denied"),
            "인코딩할 수 없습니다 (권한이 없습니다)",
        ),
        (
            Message("no such file (listed in {file})", file="Play"),
            KOREAN["no such file (listed in {file})"].format(file="Play"),
        ),
        (FileError(Path("3 notes"), "a new cause"), "3 notes: a new cause"),
    ],
)
def test_a_message_is_translated_around_its_names(monkeypatch, english, korean):
    english = pickle.loads(pickle.dumps(english))  # as it comes from a worker
    assert tr_message(english) == str(english)
    (translator := QTranslator()).load(str(FOLDER / "ko.qm"))
    monkeypatch.setattr("player.ui.language._translator", lambda: translator)
    assert tr_message(english) == korean


@pytest.mark.parametrize(
    ("system", "chosen", "shown"),
    [
        pytest.param("ko", "system", "다음 후렴", marks=not_on_windows("Windows does not go by LANGUAGE")),
        ("ko", "en", "Next Chorus"),
        ("fr", "system", "Next Chorus"),
    ],
)
def test_the_language_follows_the_system_unless_one_is_chosen(home, system, chosen, shown):
    Settings(language=chosen).save(home)
    command = [
        sys.executable,
        "-X",
        "utf8",
        "-c",
        "from player.ui.language import tr; print(tr('Next Chorus'))",
    ]
    assert (
        subprocess.check_output(command, env=environment(LANGUAGE=system), encoding="utf-8").strip() == shown
    )


def test_settings_take_effect_and_are_kept(window, home):
    window.commands.settings.trigger()
    dialog = window.findChild(SettingsDialog)
    dialog.theme.setCurrentText("Dark")
    dialog.language.setCurrentText("한국어")
    dialog.gain.setCurrentText("Off")
    dialog.skip_silence.click()
    assert (window.theme.colours, window.transport.modes.replay_gain) == (DARK, "off")
    window.close()
    kept = Settings.load(home)
    assert (kept.theme, kept.language, kept.skip_silence) == ("dark", "ko", True)
