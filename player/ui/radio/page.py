"""Opens a radio recording, lists its songs, and exports them."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidget

from analysis.errors import FileError
from player.export.broadcast import write_airplay_log, write_broadcast_cue
from player.export.splitting import split_recording
from player.files.suffixes import AUDIO_SUFFIXES
from player.files.tags import Tags
from player.jobs.radio import Broadcast, monitor_recording
from player.playback.radio import RadioListening
from player.text import clock
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.browse.columns import Column
from player.ui.browse.listed import ListedPage
from player.ui.browse.page import Context
from player.ui.browse.rows import Row
from player.ui.language import tr
from player.ui.map.names import segment_name
from player.ui.widgets import (
    STRETCH,
    TAB_ONLY,
    ElidedLabel,
    add_item,
    button,
    column,
    configured,
    popup_menu,
    row,
    show_labels,
)

if TYPE_CHECKING:
    from player.ui.map.radio_map import RadioMap

_LABELS_FIT_EM = 32


class RadioPage(ListedPage):
    _told = Signal(str)

    def __init__(self, context: Context, actions: Actions) -> None:
        super().__init__(context, tr("Songs in the recording"))
        self.radio = RadioListening(context.transport)
        self.map: RadioMap | None = None
        self.status = ElidedLabel("faint")
        self.skip_talk = configured(QCheckBox(tr("Skip the talk")), focusPolicy=TAB_ONLY)
        self.export = configured(QPushButton(tr("Export")), focusPolicy=TAB_ONLY, menu=self._export_menu())
        self._open = configured(QPushButton(tr("Open a Recording…")), focusPolicy=TAB_ONLY)
        self._next_song, self._tools = actions.next_song, QWidget()
        self._listener, self._writer = context.client.reader(), context.client.reader()
        self.show_details(structure=tr("Starts"))
        self.table.columns.never_shown += (Column.ALBUM,)
        self.table.when_empty = tr("Open or drop a radio recording to find, name and cut out its songs.")
        self._next_button = button(actions.next_song, "labelled")
        self._tools.setLayout(row(self.skip_talk, self._next_button, self.export))
        self._parts = column(row(self._open, 6, self.status, STRETCH, self._tools), self.table)
        self.setLayout(self._parts)
        kinds = dialogs.name_filter(tr("Recordings"), AUDIO_SUFFIXES)
        self._open.clicked.connect(
            lambda: dialogs.ask_for_files(
                self, tr("Open a Recording"), kinds, lambda files: self.take(files[0])
            )
        )
        self.skip_talk.toggled.connect(lambda checked: setattr(self.radio, "skip_talk", checked))
        on(actions.next_song, self.radio.next_song)
        self.radio.changed.connect(self._show_songs)
        self._listener.gave_up.connect(self.status.clear)
        self._told.connect(self.status.setText)
        self._show_songs()

    def resizeEvent(self, event: QResizeEvent) -> None:
        show_labels([self._next_button], self.width() >= _LABELS_FIT_EM * self.fontMetrics().height())

    def take(self, file: Path) -> None:
        client, method = self.context.client, self.context.transport.analyser.method

        def report(fraction: float) -> None:
            self._listener.stop_if_cancelled()
            self._told.emit(tr("Listening to {file}… {done:.0%}", file=file.name, done=fraction))

        self.radio.expect(file)
        self._listener.replace(
            lambda: monitor_recording(file, method, client.library, client.store, report), self._show_found
        )

    def play(self, row: int) -> None:
        self.radio.play_from([each for each in self.radio.segments if each.label == "music"][row].start)

    def make_menu(self, rows: list[int]) -> QMenu:
        menu = popup_menu(self)
        add_item(menu, tr("Play"), lambda: self.play(rows[0]))
        index = [index for index, each in enumerate(self.radio.segments) if each.label == "music"][rows[0]]
        for name, edge in (
            (tr("Start It at the Playhead"), index),
            (tr("End It at the Playhead"), index + 1),
        ):
            if (position_s := self.radio.position_s) is not None and 0 < edge < len(self.radio.segments):
                add_item(menu, name, partial(self.radio.move_edge, edge, position_s))
        return menu

    def save_songs(self, folder: Path) -> None:
        def write(broadcast: Broadcast) -> None:
            for outcome in split_recording(
                broadcast.path, broadcast.airings(), folder, self._writer.stop_if_cancelled
            ):
                if isinstance(outcome, FileError):
                    self.context.client.problem.emit(outcome)
                else:
                    self._told.emit(tr("Saved {file}", file=outcome.name))

        self._write(write, "")

    def save_cue(self, file: Path) -> None:
        self._write(
            lambda it: write_broadcast_cue(file, it.path, it.airings(), it.programme.duration), file.name
        )

    def save_log(self, started: datetime | None, file: Path) -> None:
        self._write(lambda broadcast: write_airplay_log(file, broadcast.airings(), started), file.name)

    def _write(self, write: Callable[[Broadcast], None], name: str) -> None:
        if self.radio.broadcast:
            self._writer.run(
                partial(write, self.radio.broadcast),
                lambda _: self.status.setText(tr("Saved {file}", file=name)) if name else None,
            )

    def _export_menu(self) -> QMenu:
        def ask_where(title: str, suffix: str, save: Callable[[Path], None]) -> None:
            stem = self.radio.broadcast.path.stem if self.radio.broadcast else ""
            dialogs.ask_where_to_save(self, title, stem, suffix, save)

        def with_clock(typed: str) -> None:
            try:
                ask_where(tr("Airplay Log"), ".csv", partial(self.save_log, datetime.fromisoformat(typed)))
            except ValueError:
                self.context.client.problem.emit(
                    tr("“{typed}” is not a date and time such as 2026-06-06 18:00", typed=typed)
                )

        menu, now = QMenu(self), f"{datetime.now():%Y-%m-%d %H:00}"
        add_item(
            menu,
            tr("Each Song as a File…"),
            lambda: dialogs.ask_for_folder(self, tr("Save the Songs In"), self.save_songs),
        )
        add_item(menu, tr("Cue Sheet…"), lambda: ask_where(tr("Cue Sheet"), ".cue", self.save_cue))
        add_item(
            menu,
            tr("Airplay Log…"),
            lambda: ask_where(tr("Airplay Log"), ".csv", partial(self.save_log, None)),
        )
        add_item(
            menu,
            tr("Airplay Log with Clock Times…"),
            lambda: dialogs.ask_for_text(
                self, tr("Airplay Log"), tr("The recording began at:"), now, with_clock
            ),
        )
        return menu

    def _show_found(self, broadcast: Broadcast) -> None:
        from player.ui.map.radio_map import RadioMap  # brings pyqtgraph

        if self.map is None:
            self.map = RadioMap(self.radio, self.context.theme)
            self._parts.insertWidget(1, self.map)
        self.radio.show(broadcast)
        self.status.setText(broadcast.path.name)
        for span in broadcast.programme.damaged:
            self.context.client.problem.emit(
                tr(
                    "{file}: damaged from {start} to {end}",
                    file=broadcast.path,
                    start=clock(span.start),
                    end=clock(span.end),
                )
            )

    def _show_songs(self) -> None:
        broadcast, rows = self.radio.broadcast, []
        for segment in self.radio.segments:
            if broadcast and segment.label == "music":
                named = broadcast.named(segment)
                title, artist = (
                    (named.track.tags.title, named.track.tags.artist)
                    if named
                    else (segment_name(broadcast, segment), "")
                )
                tags = Tags(title, artist, duration=segment.length)
                rows.append(Row(named.track.path if named else Path(), tags, detail=clock(segment.start)))
        self.rows.show(rows)
        self._tools.setVisible(broadcast is not None)
        if self.map:
            self.map.setVisible(broadcast is not None)
        self._next_song.setEnabled(bool(rows))
