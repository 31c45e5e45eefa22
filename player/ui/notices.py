"""The one way the window tells the listener something: a strip that takes no focus and blocks nothing."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame

from player.text import readable
from player.ui.actions import on
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.theme import Theme
from player.ui.widgets import button, configured, label, row, tooltip

_MOST_SHOWN = 3
_MOST_KEPT = 30


class Notices(QFrame):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        configured(self, objectName="notice", visible=False)
        self._messages: dict[str, str] = {}
        self._news: set[str] = set()  # topics
        self._text = label(wrap=True)
        self._text.setMinimumWidth(100)  # a path with no spaces must not widen the window
        dismiss = QAction(theme.icon("close"), tr("Dismiss"), self)
        on(dismiss, self.dismiss)
        self.setLayout(layout := row(self._text, button(dismiss)))
        layout.setContentsMargins(12, 4, 4, 4)

    @property
    def messages(self) -> list[str]:
        return list(self._messages.values())

    def tell(self, message: str | Exception, topic: str = "") -> None:
        """A message replaces the earlier one on the same topic."""
        text = readable(tr_message(message))
        self._messages.pop(topic or text, None)
        self._messages[topic or text] = text
        self._refresh()

    def inform(self, text: str, topic: str) -> None:
        """As `tell`, for news that is no warning."""
        self._news.add(topic)
        self.tell(text, topic)

    def withdraw(self, topic: str) -> None:
        self._messages.pop(topic, None)
        self._refresh()

    def dismiss(self) -> None:
        self._messages.clear()
        self._refresh()

    def _refresh(self) -> None:
        lines = self.messages[-_MOST_SHOWN:]
        if hidden := len(self._messages) - len(lines):
            lines.append(tr("and {count} more", count=hidden))
        self._text.setText("\n".join(lines))
        self.setToolTip(tooltip(*self.messages[-_MOST_KEPT:]))
        self.setProperty("role", "news" if self._messages.keys() <= self._news else "warning")
        self.style().polish(self)
        self.setVisible(bool(lines))
