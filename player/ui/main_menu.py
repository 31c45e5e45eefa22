"""The menu behind the button at the top right."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from player.playback.transport import Transport
from player.ui.actions import Actions, on
from player.ui.theme import Theme

_THEMES = {"system": "Follow the System", "light": "Light", "dark": "Dark"}
_METHODS = {"auto": "Learned Model (Default)", "paper": "The 2006 Paper's Method"}
_GAINS = {"track": "By Track", "album": "By Album", "off": "Off"}


def make_main_menu(window: QWidget, actions: Actions, transport: Transport, theme: Theme) -> QMenu:
    menu, findings = QMenu(window), transport.findings
    menu.addActions([actions.open_files, actions.open_folder, actions.demo])
    menu.addSeparator()
    menu.addActions(
        [actions.add_folder, actions.library_folders, actions.new_playlist, actions.import_playlist]
    )
    menu.addSeparator()
    menu.addActions([actions.skim, actions.every_chorus, actions.export_clip])
    marks = menu.addMenu("Sections")
    marks.addActions([actions.edit_section, actions.undo, actions.redo, actions.reset_marks])
    marks.addActions([actions.import_labels, actions.export_labels])
    menu.addMenu("Loop").addActions([actions.loop, actions.loop_start, actions.loop_end])
    menu.addAction(actions.inspector)
    menu.addSeparator()
    _add_choice(menu.addMenu("Find Sections By"), _METHODS, lambda: findings.method, findings.set_method)
    _add_choice(menu.addMenu("ReplayGain"), _GAINS, lambda: transport.replay_gain, transport.set_replay_gain)
    menu.addAction(actions.skip_silence)
    _add_choice(menu.addMenu("Theme"), _THEMES, lambda: theme.choice, theme.choose)
    menu.addSeparator()
    menu.addAction(actions.quit)
    return menu


def _add_choice(
    menu: QMenu, names: dict[str, str], chosen: Callable[[], str], choose: Callable[[Any], None]
) -> None:
    group = QActionGroup(menu)
    actions = {value: QAction(name, group, checkable=True) for value, name in names.items()}
    for value, action in actions.items():
        on(action, partial(choose, value))
        menu.addAction(action)
    menu.aboutToShow.connect(lambda: actions[chosen()].setChecked(True))
