"""The top of an album's or an artist's page: what it is, and the ways to hear it."""

import random
from pathlib import Path

from PySide6.QtWidgets import QPushButton, QWidget

from player.text import clock
from player.ui.browse.page import Page
from player.ui.cover import Cover
from player.ui.language import songs, tr
from player.ui.widgets import STRETCH, TAB_ONLY, ElidedLabel, column, configured, row

_COVER_EM = 5.6


class Heading(QWidget):
    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page, context = page, page.context
        self.cover = Cover(
            context.theme, round(_COVER_EM * self.fontMetrics().height()), context.client.web.cover_of
        )
        self.name, self.facts = ElidedLabel("title"), ElidedLabel("faint")
        commands = {
            tr("Play"): lambda: page.play(0),
            tr("Shuffle"): self._shuffle,
            tr("Queue"): lambda: page.with_paths(
                range(page.table.rows.count()), context.transport.editor.enqueue
            ),
            tr("Skim"): lambda: context.skim(page, 0),
        }
        self.buttons = {name: configured(QPushButton(name), focusPolicy=TAB_ONLY) for name in commands}
        for name, command in commands.items():
            self.buttons[name].clicked.connect(command)
        self.buttons[tr("Play")].setProperty("role", "primary")
        self.tools = row(*self.buttons.values())
        texts = column(STRETCH, self.name, self.facts, 4, row(self.tools, STRETCH), STRETCH, spacing=2)
        self.setLayout(layout := row(self.cover, texts, spacing=14))
        layout.setStretch(1, 1)
        self._sample: Path | None = None

    def show_facts(
        self, name: str, facts: list[str], count: int, seconds: float, sample: Path | None
    ) -> None:
        self.name.setText(name)
        self.facts.setText(" · ".join(filter(None, (*facts, songs(count), clock(seconds)))))
        for button in self.buttons.values():
            button.setEnabled(count > 0)
        if sample != self._sample:
            self._sample = sample
            self.cover.show_cover_of(sample)

    def _shuffle(self) -> None:
        """Only these songs, this once: the player's own shuffle stays as it is."""
        rows = range(self._page.table.rows.count())
        self._page.with_paths(random.sample(rows, len(rows)), self._page.context.transport.editor.play_paths)
