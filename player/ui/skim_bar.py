"""The strip above the player bar during an audition: how far it has got, its keys, and the way back."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame

from player.playback.queue.play_queue import Entry
from player.playback.skim import WHOLE_CHORUS, Skim
from player.ui.actions import Actions, on
from player.ui.browse.page import Page
from player.ui.browser import Browser
from player.ui.language import tr
from player.ui.widgets import STRETCH, TAB_ONLY, ElidedLabel, button, configured, label, row, show_labels

_LABELS_FIT_EM = 54
_LENGTHS = {
    5: tr("5 seconds"),
    10: tr("10 seconds"),
    15: tr("15 seconds"),
    30: tr("30 seconds"),
    WHOLE_CHORUS: tr("Whole chorus"),
}


class SkimBar(QFrame):
    summed_up = Signal(str)

    def __init__(self, skim: Skim, browser: Browser, actions: Actions) -> None:
        super().__init__()
        configured(self, objectName="skim", visible=False)
        self._skim, self._browser, self._switch = skim, browser, actions.skim
        self._transport = transport = browser.context.transport
        self._page: Page | None = None  # whose rows are being skimmed
        self._first_row = self._total = 0
        self._heard: set[Entry] = set()
        self._newly_kept: set[Path] = set()
        self.state = label()
        self.length = configured(QComboBox(), accessibleName=tr("Length"), focusPolicy=TAB_ONLY)
        for seconds, name in _LENGTHS.items():
            self.length.addItem(name, seconds)
        self.length.setCurrentIndex(self.length.findData(skim.seconds))
        self._kept = ElidedLabel("faint")
        keys = (actions.keep, actions.song_before, actions.skip, actions.from_the_top, actions.end_audition)
        self._keys = [button(each, "labelled") for each in keys]
        self.setLayout(layout := row(self.state, self.length, STRETCH, self._kept, *self._keys))
        layout.setContentsMargins(16, 4, 16, 4)
        self.length.currentIndexChanged.connect(lambda: setattr(skim, "seconds", self.length.currentData()))
        transport.audition_changed.connect(self._show_state)
        transport.track_changed.connect(self._follow)
        transport.track_opened.connect(self._count_heard)
        browser.context.badges.changed.connect(self._show_kept)
        browser.context.skim = self.skim_page
        browser.context.skim_from = self._move_to
        on(actions.skim, lambda: transport.end_audition() if skim.is_on else self.skim_page(browser.page))
        on(actions.keep, self._keep)
        on(actions.skip, transport.next_track)
        on(actions.song_before, transport.previous_track)
        on(actions.from_the_top, skim.play_from_the_top)
        on(actions.end_audition, transport.end_audition)
        on(actions.every_chorus, skim.play_every_chorus)

    def skim_page(self, page: Page, start: int | None = None) -> None:
        """An empty page stands for the queue."""
        page = page if page.table.rows.count() else self._browser.queue
        rows, first = page.rows_to_skim()

        def begin(entries: list[Entry]) -> None:
            if entries:
                self._page, self._first_row, self._total = page, rows.start, len(entries)
                at = (first if start is None else start) - rows.start
                self._skim.start(entries, min(max(0, at), len(entries) - 1))

        self._switch.setChecked(self._skim.is_on)
        page.with_entries(rows, begin)

    def resizeEvent(self, event: QResizeEvent) -> None:
        show_labels(self._keys, self.width() >= _LABELS_FIT_EM * self.fontMetrics().height())

    def _move_to(self, page: Page, start: int) -> bool:
        """Playing a row of the page that is being skimmed skims on from there."""
        if is_skimmed := self._skim.is_on and page is self._page:
            self.skim_page(page, start)
        return is_skimmed

    def _show_state(self) -> None:
        is_on = self._skim.is_on
        self._switch.setChecked(is_on)
        self.setVisible(self._transport.audition is not None)
        for part in (self.length, *self._keys[1:3]):
            part.setVisible(is_on)
        if self._page and not is_on:
            text = tr("Skimmed {heard:,} of {total:,} songs.", heard=len(self._heard), total=self._total)
            if self._newly_kept:
                text += " " + tr("You kept {count:,}: see the Shortlist.", count=len(self._newly_kept))
            self.summed_up.emit(text)
            self._page, self._heard, self._newly_kept = None, set(), set()
        self._follow()

    def _follow(self) -> None:
        audition = self._transport.audition
        if not (audition and self._page):
            self.state.setText(tr("Previewing. The queue is waiting."))
        elif (index := audition.songs.current_index) is not None:
            self.state.setText(tr("Skimming {number:,} of {total:,}", number=index + 1, total=self._total))
            self._page.bring_into_view(self._first_row + index)

    def _count_heard(self) -> None:
        if self._page and (entry := self._transport.current):
            self._heard.add(entry)

    def _show_kept(self) -> None:
        count = len(self._browser.context.badges.kept)
        self._kept.setText(tr("{count} on the Shortlist", count=count) if count else "")

    def _keep(self) -> None:
        if entry := self._transport.current:
            if self._page and entry.path not in self._browser.context.badges.kept:
                self._newly_kept.add(entry.path)
            self._browser.context.client.change(lambda library: library.shortlist.add(entry.path))
