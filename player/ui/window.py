"""The main window: puts the parts together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, QStandardPaths, Qt, QUrl
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFileDialog, QMainWindow, QMenu, QStackedWidget, QToolButton, QWidget

from analysis.errors import FileError
from player.library.files import AUDIO_SUFFIXES, path_of_url
from player.library.home import Home
from player.library.settings import Settings
from player.playback.background import Background
from player.playback.jumps import Jumps
from player.playback.transport import NO_SOUND_DEVICE, Transport
from player.text import readable
from player.ui.actions import Actions, on
from player.ui.deck import Deck
from player.ui.notices import Notices
from player.ui.queue_view import QueueView
from player.ui.theme import Theme
from player.ui.welcome import Welcome
from player.ui.widgets import STRETCH, button, column, configured, label, row

if TYPE_CHECKING:
    from player.ui.inspector.dock import InspectorDock

NAME = "Climax Player"


class MainWindow(QMainWindow):
    def __init__(self, transport: Transport, home: Home, settings: Settings) -> None:
        super().__init__()
        configured(self, acceptDrops=True)
        self.transport, self.settings, self._home = transport, settings, home
        self.theme = Theme(settings.theme)
        self.jumps = Jumps(transport)
        self.commands = Actions(self, self.theme)
        self.notices = Notices(self.theme)
        self.welcome = Welcome(self.commands, offer_demo=not settings.played_before)
        self.queue_view = QueueView(transport, self.theme)
        self.deck = Deck(transport, self.jumps, self.commands, self.theme)
        self.inspector: InspectorDock | None = None
        self._pages = QStackedWidget()
        self._demo_writer = Background(self)
        self._lay_out()
        self._connect()
        self.theme.dress(self)
        self.deck.volume.setValue(settings.volume)
        self._show_track()
        if not self.restoreGeometry(QByteArray.fromBase64(settings.window.encode(errors="ignore"))):
            self.resize((self.screen().availableSize() * 0.94).boundedTo(QSize(1120, 720)))
        self.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the sender would delete the files
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.transport.open([_local_path(url) for url in event.mimeData().urls() if url.isLocalFile()])
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.settings.method = self.transport.findings.method
        self.settings.volume = self.deck.volume.value()
        self.settings.window = bytes(self.saveGeometry().toBase64().data()).decode()
        self.settings.save(self._home)
        self._demo_writer.cancel()
        if self.inspector:
            self.inspector.close()
        self.transport.close()

    def _lay_out(self) -> None:
        commands = self.commands
        more = button(QAction(self.theme.icon("menu"), "Menu", self))
        more.setMenu(self._make_menu())
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        tools = [button(each, "labelled") for each in (commands.open_files, commands.open_folder)]
        header = row(label("Play Queue", "heading"), STRETCH, *tools, button(commands.inspector), more)
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.queue_view)
        upper = column(header, self.notices, self._pages)
        upper.setContentsMargins(16, 10, 16, 0)
        self.setCentralWidget(centre := QWidget())
        centre.setLayout(layout := column(upper, self.deck, spacing=0))
        layout.setStretch(0, 1)

    def _make_menu(self) -> QMenu:
        menu, commands = QMenu(self), self.commands
        menu.addActions([commands.open_files, commands.open_folder, commands.demo])
        menu.addSeparator()
        menu.addAction(commands.inspector)
        themes = {"system": "Follow the System", "light": "Light", "dark": "Dark"}
        _add_choice(menu.addMenu("Theme"), themes, lambda: self.settings.theme, self._choose_theme)
        findings = self.transport.findings
        methods = {"auto": "Learned Model (Default)", "paper": "The 2006 Paper's Method"}
        _add_choice(menu.addMenu("Find Sections By"), methods, lambda: findings.method, findings.set_method)
        menu.addSeparator()
        menu.addAction(commands.quit)
        return menu

    def _connect(self) -> None:
        commands, transport = self.commands, self.transport
        on(commands.open_files, lambda: self._ask_for(QFileDialog.FileMode.ExistingFiles))
        on(commands.open_folder, lambda: self._ask_for(QFileDialog.FileMode.Directory))
        on(commands.demo, self._play_demo)
        on(commands.inspector, self._toggle_inspector)
        on(commands.quit, self.close)
        self.theme.changed.connect(lambda: self.theme.dress(self))
        self._demo_writer.failed.connect(lambda error: self.notices.tell(str(error)))
        self.jumps.no_chorus.connect(lambda why: self.notices.tell(why, "no chorus"))
        transport.problem.connect(self.notices.tell)
        transport.sound_device_changed.connect(self._show_sound_device)
        transport.queue_changed.connect(lambda: self._pages.setCurrentIndex(bool(transport.queue.entries)))
        transport.track_changed.connect(self._show_track)
        transport.track_opened.connect(self._show_track)

    def _show_track(self) -> None:
        entry = self.transport.queue.current
        self.notices.withdraw("no chorus")
        self.settings.played_before |= bool(entry and entry.tags)
        title = readable(entry.shown_tags.title).replace("[*]", "[*][*]") if entry else ""  # Qt's placeholder
        self.setWindowTitle(f"{title} – {NAME}" if title else NAME)

    def _show_sound_device(self, present: bool) -> None:
        if present:
            self.notices.withdraw("sound device")
        else:
            self.notices.tell(NO_SOUND_DEVICE, "sound device")

    def _choose_theme(self, choice: str) -> None:
        self.settings.theme = choice
        self.theme.choose(choice)

    def _ask_for(self, mode: QFileDialog.FileMode) -> None:
        entry = self.transport.queue.current
        music = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.MusicLocation)
        dialog = QFileDialog(self, "Open", str(entry.path.parent) if entry else music, fileMode=mode)
        if mode != QFileDialog.FileMode.Directory:
            patterns = " ".join(f"*{suffix}" for suffix in sorted(AUDIO_SUFFIXES))
            dialog.setNameFilters([f"Audio ({patterns})", "All files (*)"])
            dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.filesSelected.connect(self.transport.open)
        dialog.open()

    def _play_demo(self) -> None:
        from player.demo.song import write_demo_song

        def write() -> Path:
            try:
                return write_demo_song(self._home.cache)
            except OSError as error:
                raise FileError.from_os(self._home.cache, error) from error

        self._demo_writer.replace(write, lambda path: self.transport.open([path]))

    def _toggle_inspector(self) -> None:
        if self.inspector is None:
            from player.ui.inspector.dock import InspectorDock  # pyqtgraph would delay the first sound

            self.inspector = InspectorDock(self.transport, self.theme)
            self.inspector.problem.connect(self.notices.tell)
            self.inspector.toggleViewAction().toggled.connect(self.commands.inspector.setChecked)
            self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.inspector)
            self.resizeDocks([self.inspector], [self.width() * 2 // 5], Qt.Orientation.Horizontal)
        self.inspector.setVisible(self.commands.inspector.isChecked())


def _add_choice(
    menu: QMenu, names: dict[str, str], chosen: Callable[[], str], choose: Callable[[str], None]
) -> None:
    group = QActionGroup(menu)
    actions = {value: QAction(name, group, checkable=True) for value, name in names.items()}
    for value, action in actions.items():
        on(action, partial(choose, value))
        menu.addAction(action)
    menu.aboutToShow.connect(lambda: actions[chosen()].setChecked(True))


def _local_path(url: QUrl) -> Path:
    """By way of bytes, since Qt's own conversion loses a name that is not UTF-8."""
    return path_of_url(bytes(url.toEncoded().data()).decode("ascii"))
