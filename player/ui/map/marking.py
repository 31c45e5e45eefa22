"""Lets the listener correct the playing song's sections, with undo."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPoint
from PySide6.QtWidgets import QMenu, QWidget

from analysis.errors import FileError
from analysis.structure.types import Structure
from player.files.label_files import read_labels, write_labels
from player.jobs.findings import catch_up_findings
from player.library import marks
from player.playback.jumps import Jumps
from player.playback.song_analyser import SongAnalyser
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.language import tr
from player.ui.library_client import LibraryClient
from player.ui.map.names import section_name
from player.ui.map.time_axis import snapped
from player.ui.widgets import add_item, popup_menu

if TYPE_CHECKING:
    from player.ui.map.song_map import SongMap

Edit = Callable[[Structure], Structure]


class Marking(QObject):
    def __init__(
        self, parent: QWidget, analyser: SongAnalyser, jumps: Jumps, client: LibraryClient, actions: Actions
    ) -> None:
        super().__init__(parent)
        self._parent = parent
        self._analyser, self._jumps, self._client, self._actions = analyser, jumps, client, actions
        self._reader = client.reader()
        self._undo: dict[str, list[Structure | None]] = {}  # for each sound; None is "no marks"
        self._redo: dict[str, list[Structure | None]] = {}
        on(actions.undo, lambda: self._step(self._undo, self._redo))
        on(actions.redo, lambda: self._step(self._redo, self._undo))
        on(actions.reset_marks, lambda: self._replace(None))
        on(
            actions.import_labels,
            lambda: dialogs.ask_for_files(
                parent,
                tr("Import Audacity Labels"),
                tr("Labels (*.txt)"),
                lambda files: self.import_labels(files[0]),
            ),
        )
        on(actions.export_labels, self._ask_where_to_export)
        analyser.changed.connect(self._enable_actions)
        self._enable_actions()

    def attach(self, song_map: "SongMap") -> None:
        song_map.boundary_moved.connect(
            lambda index, time_s: self.edit(lambda song: marks.move_boundary(song, index, time_s))
        )
        song_map.menu_requested.connect(self._show_menu)
        song_map.range_chosen.connect(self._jumps.loop_range)

    def edit(self, change: Edit) -> None:
        if song := self._analyser.song:
            changed = change(song.analysis.structure)
            if changed != song.analysis.structure:
                self._replace(changed)

    def import_labels(self, file: Path) -> None:
        song = self._analyser.song
        if song is None:
            return

        def read() -> Structure:
            try:
                return marks.from_labels(song.analysis.structure, read_labels(file), song.analysis.duration)
            except ValueError as error:
                raise FileError(file, str(error)) from error

        self._reader.run(
            read, lambda structure: self._replace(structure) if self._analyser.song is song else None
        )

    def export_labels(self, file: Path) -> None:
        if analysis := self._analyser.analysis:
            self._reader.run(lambda: write_labels(file, marks.to_labels(analysis.structure)))

    def make_menu(self, time_s: float) -> QMenu | None:
        song = self._analyser.song
        if song is None:
            return None
        structure, actions = song.analysis.structure, self._actions
        index = max(0, sum(section.start <= time_s for section in structure.sections) - 1)
        section, menu = structure.sections[index], popup_menu(self._parent)

        def edit(change: Callable[..., Structure], *arguments: object) -> None:
            if self._analyser.song is song:  # the track may have ended while the menu or dialog was open
                self.edit(lambda structure: change(structure, index, *arguments))

        name = section_name(section).rstrip("?")
        add_item(
            menu,
            tr("Rename…"),
            lambda: dialogs.ask_for_text(
                self._parent, tr("Rename Section"), tr("Name:"), name, lambda typed: edit(marks.rename, typed)
            ),
        )
        is_chorus = section.label == "chorus"
        if not is_chorus or section.doubtful:
            add_item(menu, tr("This Is a Chorus"), lambda: edit(marks.set_chorus, True))
        if is_chorus:
            add_item(menu, tr("This Is Not a Chorus"), lambda: edit(marks.set_chorus, False))
        add_item(menu, tr("Make This the Climax"), lambda: edit(marks.set_climax))
        add_item(menu, tr("Split Here"), lambda: edit(marks.split, snapped(time_s, structure.bars)))
        if index:
            add_item(menu, tr("Join to the Previous Section"), lambda: edit(marks.join_to_previous))
        add_item(menu, tr("Loop This Section"), lambda: self._jumps.loop_range(section.start, section.end))
        menu.addSeparator()
        menu.addActions([actions.undo, actions.redo, actions.reset_marks])
        menu.addSeparator()
        menu.addActions([actions.import_labels, actions.export_labels])
        return menu

    def _show_menu(self, time_s: float, point: QPoint) -> None:
        if menu := self.make_menu(time_s):
            menu.popup(point)

    def _replace(self, structure: Structure | None) -> None:
        if song := self._analyser.song:
            self._redo.pop(song.sound, None)
            self._store(structure, self._undo)

    def _step(
        self, source: dict[str, list[Structure | None]], target: dict[str, list[Structure | None]]
    ) -> None:
        if (song := self._analyser.song) and source.get(song.sound):
            self._store(source[song.sound].pop(), target)

    def _store(self, structure: Structure | None, history: dict[str, list[Structure | None]]) -> None:
        if song := self._analyser.song:
            history.setdefault(song.sound, []).append(song.analysis.structure if song.edited else None)
            self._client.change(lambda library: library.marks.set(song.sound, structure))
            self._client.change(catch_up_findings)
            self._analyser.show_marks(structure)

    def _enable_actions(self) -> None:
        song, actions = self._analyser.song, self._actions
        actions.undo.setEnabled(bool(song and self._undo.get(song.sound)))
        actions.redo.setEnabled(bool(song and self._redo.get(song.sound)))
        actions.reset_marks.setEnabled(bool(song and song.edited))
        for action in (actions.import_labels, actions.export_labels):
            action.setEnabled(song is not None)

    def _ask_where_to_export(self) -> None:
        if song := self._analyser.song:
            dialogs.ask_where_to_save(
                self._parent, tr("Export Audacity Labels"), song.path.stem, ".txt", self.export_labels
            )
