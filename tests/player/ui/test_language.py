import ast
import subprocess
import sys
from string import Formatter
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import Qt, QTranslator
from PySide6.QtWidgets import QDialog, QLabel

import resources
from player.library.settings import Settings
from player.ui.language import CONTEXT
from player.ui.settings_dialog import SettingsDialog
from player.ui.theme import DARK
from tests.support.command import ROOT, environment

FOLDER = resources.FOLDER / "translations"
KOREAN = {each[0].text: each[1].text for each in ElementTree.parse(FOLDER / "ko.ts").iter("message")}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_every_text_has_a_compiled_translation_with_the_same_placeholders():
    nodes = (
        node
        for file in (ROOT / "player" / "ui").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
    )
    calls = (node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr")
    texts = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert len(texts) > 200
    assert texts - KOREAN.keys() == set()
    compiled = QTranslator()
    compiled.load(str(FOLDER / "ko.qm"))
    for english, korean in KOREAN.items():
        assert (compiled.translate(CONTEXT, english), placeholders(korean)) == (korean, placeholders(english))


@pytest.mark.parametrize(
    ("system", "chosen", "shown"),
    [("ko", "system", "다음 후렴"), ("ko", "en", "Next Chorus"), ("fr", "system", "Next Chorus")],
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
    assert (window.theme.colours, window.transport.replay_gain) == (DARK, "off")
    window.close()
    kept = Settings.load(home)
    assert (kept.theme, kept.language, kept.skip_silence) == ("dark", "ko", True)


def test_the_sheet_lists_the_keys(qtbot, window):
    qtbot.keyClick(window, Qt.Key.Key_F1)
    texts = [each.text() for each in window.findChild(QDialog).findChildren(QLabel)]
    assert texts[texts.index("C") + 1] == "Next Chorus"
