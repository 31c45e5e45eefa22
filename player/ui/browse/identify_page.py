"""Names a clip, a moment of a long file or what the microphone hears, and plays on from there."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QPushButton, QSlider, QWidget

from analysis.audio.decoder import check_playable
from analysis.audio.excerpt import read_excerpt
from analysis.span import Span
from player.files.suffixes import AUDIO_SUFFIXES, VIDEO_SUFFIXES
from player.jobs.identify import Identifier, Named, NothingScanned
from player.jobs.runner import run_apart
from player.text import clock, readable
from player.ui import dialogs
from player.ui.browse.listed import ListedPage
from player.ui.browse.page import Context
from player.ui.browse.rows import Row
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.widgets import STRETCH, TAB_ONLY, ElidedLabel, column, configured, label, row

if TYPE_CHECKING:
    from player.playback.microphone import Microphone


_MOMENT_S = 10
_LONG_FILE_S = 30
_TRIES_S = (4.0, 8.0, 14.0)  # of listening
_STILL_PLAYING_S = 30.0  # for this long, a song heard in the room is joined where it has got to


class IdentifyPage(ListedPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context, tr("Songs identified"))
        self.choose = configured(QPushButton(tr("Choose a Clip or Video…")), focusPolicy=TAB_ONLY)
        self.listen = configured(
            QPushButton(tr("Listen")), focusPolicy=TAB_ONLY, toolTip=tr("Use the microphone")
        )
        self.play_on = configured(QPushButton(tr("Play On from There")), focusPolicy=TAB_ONLY, visible=False)
        self.moment = configured(
            QSlider(Qt.Orientation.Horizontal), accessibleName=tr("Moment"), tracking=False
        )
        self.status = ElidedLabel()
        self._picker, self._moment_text = QWidget(), label(role="faint")
        self._worker = context.client.reader()
        self._file: Path | None = None
        self._found: list[tuple[float, float | None]] = []  # each row's offset, and when it was heard live
        self._microphone: Microphone | None = None
        self._tries_s: list[float] = []
        self._lay_out()
        self._connect()

    def identify(self, file: Path) -> None:
        self._stop_listening()
        self._file = file
        self._picker.hide()
        self._ask(lambda identifier: identifier.name_file(file), readable(file.name))
        self._worker.run(
            lambda: run_apart(check_playable, file) if file.is_file() else 0.0, self._offer_moments
        )

    def play(self, row: int) -> None:
        offset_s, heard_at = self._found[row]
        since_s = time.monotonic() - heard_at if heard_at else 0.0
        song, transport = self.rows.listed[row], self.context.transport
        live_s = offset_s + since_s
        from_s = live_s if since_s < _STILL_PLAYING_S and live_s < song.tags.duration else offset_s
        entry = transport.editor.enqueue([song.path], next_up=True)[0]
        transport.play_queued(entry, max(0.0, from_s))

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop_listening()

    def _lay_out(self) -> None:
        self.show_details(structure=tr("Moment"))
        self.table.when_empty = tr(
            "Drop a clip or a video here to find its song in your library, even under dialogue."
        )
        self.play_on.setProperty("role", "primary")
        configured(self.moment, singleStep=5, pageStep=30)
        self._picker.setLayout(row(self._moment_text, self.moment))
        self._picker.hide()
        controls = row(self.choose, self.listen, 8, self.status, STRETCH, self.play_on)
        self.setLayout(column(controls, self._picker, self.table, spacing=8))

    def _connect(self) -> None:
        kinds = dialogs.name_filter(tr("Sound and video"), AUDIO_SUFFIXES | VIDEO_SUFFIXES)
        self.choose.clicked.connect(
            lambda: dialogs.ask_for_files(self, tr("Identify"), kinds, lambda files: self.identify(files[0]))
        )
        self.listen.clicked.connect(
            lambda: self._stop_listening() if self._microphone else self._start_listening()
        )
        self.play_on.clicked.connect(lambda: self.play(0))
        self.moment.sliderMoved.connect(self._show_moment)
        self.moment.valueChanged.connect(self._identify_moment)
        self._worker.gave_up.connect(self.status.clear)

    def _offer_moments(self, duration_s: float) -> None:
        self.moment.blockSignals(True)
        configured(self.moment, maximum=max(0, int(duration_s) - _MOMENT_S), value=0)
        self.moment.blockSignals(False)
        self._show_moment(0)
        self._picker.setVisible(duration_s > _LONG_FILE_S)

    def _show_moment(self, start_s: int) -> None:
        self._moment_text.setText(tr("Pick a moment: {time}", time=clock(start_s)))

    def _identify_moment(self, start_s: int) -> None:
        def name(identifier: Identifier, file: Path) -> Named | None:
            excerpt = run_apart(partial(read_excerpt, span=Span(start_s, start_s + _MOMENT_S)), file)
            return identifier.name_samples(excerpt.samples.mean(0), excerpt.rate)

        self._show_moment(start_s)
        if self._file:
            self._ask(
                partial(name, file=self._file),
                tr("{name}, at {time}", name=readable(self._file.name), time=clock(start_s)),
            )

    def _start_listening(self) -> None:
        from player.playback.microphone import Microphone, NoMicrophone  # loads Qt Multimedia

        self.context.transport.pause()  # or it would hear itself
        try:
            self._microphone = Microphone(self)
        except NoMicrophone as error:
            self.context.client.problem.emit(error)
            return
        self._tries_s = list(_TRIES_S)
        self._microphone.heard.connect(self._hear)
        self._picker.hide()
        self.listen.setText(tr("Stop Listening"))
        self.status.setText(tr("Listening…"))

    def _hear(self, seconds: float) -> None:
        if self._microphone and self._tries_s and seconds >= self._tries_s[0]:
            self._tries_s.pop(0)
            samples, rate = self._microphone.samples(), self._microphone.rate
            self._ask(
                lambda identifier: identifier.name_samples(samples, rate), "", time.monotonic() - seconds
            )

    def _stop_listening(self) -> None:
        if self._microphone:
            self._microphone.stop()
            self._worker.cancel()
            self.status.clear()
        self._microphone = None
        self.listen.setText(tr("Listen"))

    def _ask(
        self, name: Callable[[Identifier], Named | None], source: str, heard_at: float | None = None
    ) -> None:
        def work() -> Named | str:
            try:
                named = name(Identifier(self.context.client.library, self.context.client.store))
            except NothingScanned:
                return tr("Add your music to the library first, and let it be analysed.")
            return named or tr("No song in the library matches {clip}.", clip=source or tr("what was heard"))

        self.play_on.hide()
        if source:
            self.status.setText(tr("Searching for {clip}…", clip=source))
        self._worker.replace(work, partial(self._show, heard_at))

    def _show(self, heard_at: float | None, answer: Named | str) -> None:
        if isinstance(answer, str) and self._microphone and self._tries_s:
            return
        self._stop_listening()
        if isinstance(answer, str):
            self.status.setText(answer)
            return
        track, moment = answer.track, clock(max(0.0, answer.offset))
        self._found.insert(0, (answer.offset, heard_at))
        self.rows.show(
            [Row(track.path, track.tags, tr("Missing") * track.missing, detail=moment), *self.rows.listed]
        )
        self.status.setText(
            ", ".join(
                (
                    tr("{name}, at {time}", name=track.tags.title, time=moment),
                    *map(tr_message, answer.changes),
                )
            )
        )
        self.play_on.show()
