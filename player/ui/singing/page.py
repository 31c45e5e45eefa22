"""Opens or records a sung take, shows its notes and score, and takes corrections."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QWidget,
)

from analysis.singing.tune import LONGEST_S, Tune
from player.export.midi import write_midi
from player.export.musicxml import write_musicxml
from player.export.rendition import render, write_wav
from player.files.suffixes import AUDIO_SUFFIXES
from player.jobs.runner import run_apart
from player.jobs.singing import NOTES_SUFFIX, read_take_with_key, summary_of
from player.library.stored_corrections import Corrections
from player.playback.tune_player import TunePlayer
from player.text import clock, readable
from player.ui import dialogs
from player.ui.browse.page import Context
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.singing.draft import Draft
from player.ui.singing.engraving import Score
from player.ui.singing.piano_roll import PianoRoll
from player.ui.widgets import STRETCH, TAB_ONLY, add_item, column, configured, label, popup_menu, row

if TYPE_CHECKING:
    from player.playback.microphone import Microphone

_HEARD = (tr("Voice and notes"), tr("Voice"), tr("Notes"))
_VOICE_ONLY, _NOTES_ONLY = 1, 2
_METRES = (tr("Find the metre"), "2/4", "3/4", "4/4", "6/8")


class SingingPage(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.roll, self.score, self.status = PianoRoll(context.theme), Score(context.theme), label(wrap=True)
        self.tune_player = TunePlayer(context.transport)
        self._open, self.record, self.hear, self._export = (
            configured(QPushButton(text), focusPolicy=TAB_ONLY)
            for text in (tr("Open a Take…"), tr("Record"), tr("Hear"), tr("Export"))
        )
        self.heard = configured(QComboBox(), accessibleName=tr("What to hear"), focusPolicy=TAB_ONLY)
        self.metre = configured(QComboBox(), accessibleName=tr("Metre"), focusPolicy=TAB_ONLY)
        self.other = configured(QPushButton(tr("Try the Next Best Bars")), focusPolicy=TAB_ONLY)
        self.click = configured(
            QCheckBox(tr("Click")), checked=True, toolTip=tr("On each bar line"), focusPolicy=TAB_ONLY
        )
        self._context, self._results = context, QWidget()
        self._hint = label(
            tr("Open, drop or record one unaccompanied voice, to see its notes, bars and score."),
            "faint",
            wrap=True,
        )
        self._worker, self._writer = context.client.reader(), context.client.reader()
        self._drafts: list[Draft] = []  # the last is shown; the others are for undoing
        self._microphone: Microphone | None = None
        self._lay_out()
        self._connect()

    def take(self, file: Path) -> None:
        method = self._context.transport.analyser.method
        self.tune_player.pause()
        self.tune_player.seek(0.0)
        self.status.setText(tr("Listening to {file}…", file=readable(file.name)))

        def read() -> list[Draft]:
            task = partial(read_take_with_key, method=method)
            take, voice, sound = run_apart(task, file, self._worker.stop_if_cancelled)
            heard, kept = (
                Draft(file, method, sound, take, take, voice),
                self._context.client.corrections_of(sound),
            )
            return [heard] if kept == Corrections() else [heard, heard.corrected(kept)]

        self._worker.replace(read, self._begin)

    def toggle_playing(self) -> None:
        if self.tune_player.is_playing:
            self.tune_player.pause()
        else:
            self._play()

    def make_menu(self, index: int) -> QMenu:
        menu = popup_menu(self)
        edits: dict[str, Callable[[Draft], Draft]] = {
            tr("A Bar Starts Here"): lambda draft: draft.on_downbeat(index),
            tr("Split in Two"): lambda draft: draft.halved(index),
            tr("Join to the Next Note"): lambda draft: draft.joined_to_next(index),
            tr("Delete"): lambda draft: draft.without(index),
        }
        for name, edit in edits.items():
            add_item(menu, name, partial(self._correct, edit))
        if len(self._drafts) > 1:
            add_item(menu, tr("Undo the Last Correction"), lambda: self._keep(self._drafts[:-1]))
            add_item(menu, tr("Undo All Corrections"), lambda: self._keep(self._drafts[:1]))
        return menu

    def save(self, file: Path) -> None:
        if tune := self.roll.tune:
            title = self._drafts[-1].path.stem
            write = (
                partial(write_midi, file, tune)
                if file.suffix.lower() == ".mid"
                else partial(write_musicxml, file, tune, title)
            )
            self._writer.run(
                write, lambda _: self.status.setText(tr("Saved {file}", file=readable(file.name)))
            )

    def hideEvent(self, event: QHideEvent) -> None:
        self.tune_player.pause()
        if self._microphone and not event.spontaneous():
            self._toggle_recording()

    def stop(self) -> None:
        if self._microphone:
            self._toggle_recording()
        self._writer.finish(5.0)
        self.tune_player.close()

    def _lay_out(self) -> None:
        self.heard.addItems(_HEARD)
        self.metre.addItems(_METRES)
        self._export.setMenu(menu := QMenu(self))
        for name, suffix in (("MIDI…", ".mid"), ("MusicXML…", ".musicxml")):
            add_item(menu, name, partial(self._ask_where, suffix))
        scroller = configured(
            QScrollArea(),
            widgetResizable=True,
            frameShape=QFrame.Shape.NoFrame,
            widget=self.score,
            objectName="score",
        )
        views = configured(QSplitter(Qt.Orientation.Vertical), childrenCollapsible=True)
        views.addWidget(self.roll)
        views.addWidget(scroller)
        views.setSizes([500, 500])
        tools = row(self.hear, self.heard, self.click, self.metre, self.other, STRETCH)
        self._results.setLayout(results := column(tools, views))
        results.setStretch(1, 1)
        self._results.hide()
        self._export.hide()
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.status.setMinimumWidth(1)  # a long file name must not widen the window
        top = row(self._open, self.record, STRETCH, self._export)
        self.setLayout(layout := column(top, self.status, self._hint, self._results))
        for part in (self._hint, self._results):
            layout.setStretchFactor(part, 1)

    def _connect(self) -> None:
        kinds = dialogs.name_filter(tr("Takes"), {*AUDIO_SUFFIXES, NOTES_SUFFIX})
        self._open.clicked.connect(
            lambda: dialogs.ask_for_files(self, tr("Open a Take"), kinds, lambda files: self.take(files[0]))
        )
        self.record.clicked.connect(self._toggle_recording)
        self.hear.clicked.connect(self.toggle_playing)
        self.other.clicked.connect(self._read_otherwise)
        self.heard.currentIndexChanged.connect(self._replay)
        self.click.toggled.connect(self._replay)
        self.metre.activated.connect(
            lambda index: self._correct(lambda draft: replace(draft, metre=_METRES[index] if index else None))
        )
        self.roll.transposed.connect(
            lambda index, step: self._correct(lambda draft: draft.transposed(index, step))
        )
        self.roll.menu_requested.connect(self._show_menu)
        self.roll.seek_requested.connect(self.tune_player.seek)
        self.tune_player.moved.connect(self.roll.show_position)
        self.tune_player.playing_changed.connect(
            lambda playing: self.hear.setText(tr("Pause") if playing else tr("Hear"))
        )
        self._worker.gave_up.connect(self.status.clear)

    def _show_menu(self, index: int, point: QPoint) -> None:
        self.make_menu(index).popup(point)

    def _begin(self, drafts: list[Draft]) -> None:
        self.roll.show_tune(None, keep_view=False)
        self._work_out(drafts)

    def _read_otherwise(self) -> None:
        if tune := self.roll.tune:
            self._correct(lambda draft: draft.read_otherwise(tune.rhythm.others))

    def _correct(self, edit: Callable[[Draft], Draft]) -> None:
        if self.roll.tune:
            self._keep([*self._drafts, edit(self._drafts[-1])])

    def _keep(self, drafts: list[Draft]) -> None:
        sound, corrections = drafts[-1].sound, drafts[-1].corrections
        self._context.client.change(lambda library: library.corrections.set(sound, corrections))
        self._work_out(drafts)

    def _work_out(self, drafts: list[Draft]) -> None:
        self._drafts, shown = drafts, self.roll.tune
        self.metre.setCurrentText(drafts[-1].metre or _METRES[0])
        if shown:  # the notes at once, so that a second correction counts them rightly
            self.roll.show_tune(Tune(drafts[-1].take, replace(shown.rhythm, written=())), keep_view=True)
        self._worker.replace(drafts[-1].tune, self._show)

    def _show(self, tune: Tune) -> None:
        self.roll.show_tune(tune, keep_view=self.roll.tune is not None)
        self.score.show_tune(tune)
        self.status.setText(f"{readable(self._drafts[-1].path.name)} · {summary_of(tune, tr_message)}")
        self.other.setVisible(bool(tune.rhythm.others))
        self._hint.hide()
        self._results.show()
        self._export.show()
        self._replay()

    def _play(self) -> None:
        if tune := self.roll.tune:
            heard = self.heard.currentIndex()
            voice = None if heard == _NOTES_ONLY else self._drafts[-1].voice
            self.tune_player.play(
                partial(render, tune, voice, notes=heard != _VOICE_ONLY, click=self.click.isChecked())
            )

    def _replay(self) -> None:
        if self.tune_player.is_playing:
            self._play()

    def _ask_where(self, suffix: str) -> None:
        dialogs.ask_where_to_save(self, tr("Export"), self._drafts[-1].path.stem, suffix, self.save)

    def _toggle_recording(self) -> None:
        from player.playback.microphone import Microphone, NoMicrophone  # loads Qt Multimedia

        if microphone := self._microphone:
            self._microphone = None
            file = self._context.client.home.data / "takes" / f"Take {datetime.now():%Y-%m-%d %H.%M.%S}.wav"
            self._writer.run(
                partial(write_wav, file, microphone.samples(), microphone.rate), lambda _: self.take(file)
            )
            microphone.stop()
        else:
            self._context.transport.pause()
            self.tune_player.pause()
            try:
                self._microphone = Microphone(self)
                self._microphone.heard.connect(self._show_recorded)
            except NoMicrophone as error:
                self._context.client.problem.emit(error)
        self.record.setText(tr("Stop Recording") if self._microphone else tr("Record"))

    def _show_recorded(self, seconds: float) -> None:
        self.status.setText(tr("Recording… {time}", time=clock(seconds)))
        if self._microphone and seconds >= LONGEST_S - 2:
            self._toggle_recording()
