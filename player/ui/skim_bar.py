"""The strip above the player bar while skimming: how long each song gets, and keep, skip or hear it whole."""

from pathlib import Path

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame

from player.library.library import Library
from player.playback.skim import WHOLE_CHORUS, Skim
from player.ui.actions import Actions, on
from player.ui.browser import Browser
from player.ui.language import tr
from player.ui.widgets import STRETCH, TAB_ONLY, ElidedLabel, button, configured, label, row, show_labels

SHORTLIST = "Shortlist"
_LABELS_FIT_EM = 40
_LENGTHS = {
    5: tr("5 seconds"),
    10: tr("10 seconds"),
    15: tr("15 seconds"),
    30: tr("30 seconds"),
    WHOLE_CHORUS: tr("Whole chorus"),
}


class SkimBar(QFrame):
    def __init__(self, skim: Skim, browser: Browser, actions: Actions) -> None:
        super().__init__()
        configured(self, objectName="skim", visible=False)
        self._skim, self._browser, self._switch = skim, browser, actions.skim
        self._transport = transport = browser.context.transport
        self.length = configured(QComboBox(), accessibleName=tr("Length"), focusPolicy=TAB_ONLY)
        for seconds, name in _LENGTHS.items():
            self.length.addItem(name, seconds)
        self.length.setCurrentIndex(self.length.findData(skim.seconds))
        self._kept = ElidedLabel("faint")
        self._keys = [button(each, "labelled") for each in (actions.keep, actions.skip, actions.from_the_top)]
        self.setLayout(layout := row(label(tr("Skimming")), self.length, STRETCH, self._kept, *self._keys))
        layout.setContentsMargins(16, 4, 16, 4)
        self.length.currentIndexChanged.connect(lambda: setattr(skim, "seconds", self.length.currentData()))
        skim.changed.connect(self._show_state)
        on(actions.skim, self._toggle)
        on(actions.keep, self._keep)
        on(actions.skip, transport.next_track)
        on(actions.from_the_top, skim.play_from_the_top)
        on(actions.every_chorus, skim.play_every_chorus)

    def resizeEvent(self, event: QResizeEvent) -> None:
        show_labels(self._keys, self.width() >= _LABELS_FIT_EM * self.fontMetrics().height())

    def _toggle(self) -> None:
        if self._skim.is_on:
            self._skim.turn_off()
            return
        page = self._browser.page
        skims_page = page is not self._browser.queue and page.table.rows.count() > 0
        self._skim.turn_on(restart=not skims_page)
        if skims_page:
            page.play(next(iter(page.table.selected_rows()), 0), 0.0)

    def _show_state(self) -> None:
        self._switch.setChecked(self._skim.is_on)
        self.setVisible(self._skim.is_on)

    def _keep(self) -> None:
        if entry := self._transport.queue.current:
            self._browser.context.client.change(
                lambda library: _add_to_shortlist(library, entry.path),
                lambda count: self._kept.setText(tr("{count} on the Shortlist", count=count)),
            )


def _add_to_shortlist(library: Library, path: Path) -> int:
    """Return how many songs it then has."""
    playlists = library.playlists
    shortlist = next((each.id for each in playlists.all() if each.name == SHORTLIST), None)
    shortlist = shortlist or playlists.create(SHORTLIST)
    paths = [track.path for track in playlists.entries(shortlist)]
    if path not in paths:
        playlists.append(shortlist, [path])
    return len(paths) + (path not in paths)
