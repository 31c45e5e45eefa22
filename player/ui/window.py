"""The main window: puts the parts together."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from analysis.errors import FileError
from player.library.settings import Settings
from player.playback.crossfade import Crossfade
from player.playback.jumps import Jumps
from player.playback.silence import SilenceSkipper
from player.playback.skim import Skim
from player.playback.transport import Transport
from player.text import readable
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.browse.columns import ColumnChoice
from player.ui.browser import Browser
from player.ui.export.clips import Exporting
from player.ui.key_sheet import make_key_sheet
from player.ui.keyboard import move_focus, open_menu_of, press, tab_stops
from player.ui.language import tr
from player.ui.library_client import LibraryClient
from player.ui.main_menu import make_main_menu
from player.ui.map.marking import Marking
from player.ui.notices import Notices
from player.ui.opening import connect_opening, offered_by
from player.ui.playing.bar import PlayerBar
from player.ui.playing.listening import Listening
from player.ui.playing.mini_player import MiniPlayer
from player.ui.playing.sound_notices import tell_of_sound_trouble
from player.ui.settings_dialog import SettingsDialog
from player.ui.skim_bar import SkimBar
from player.ui.theme import Theme
from player.ui.welcome import Welcome
from player.ui.widgets import button, column

if TYPE_CHECKING:
    from player.ui.inspector.dock import InspectorDock

NAME = "Climax Player"


class MainWindow(QMainWindow):
    def __init__(self, transport: Transport, client: LibraryClient, settings: Settings) -> None:
        super().__init__()
        self.transport, self.client, self.settings = transport, client, settings
        self.theme = Theme(settings.theme)
        self.jumps = Jumps(transport)
        self.commands = Actions(self, self.theme)
        self.notices = Notices(self.theme)
        self.client.problem.connect(self.notices.tell)
        self.welcome = Welcome(self.commands, offer_demo=not settings.played_before)
        self.browser = Browser(
            transport, self.client, self.commands, self.theme, self.welcome, ColumnChoice(settings.columns)
        )
        self.player_bar = PlayerBar(self.browser.context, self.jumps, self.commands)
        self.marking = Marking(self.player_bar, transport.analyser, self.jumps, self.client, self.commands)
        self.skim = Skim(transport, settings.skim_seconds)
        self.silence = SilenceSkipper(transport, settings.skip_silence)
        self.crossfade = Crossfade(transport, self.jumps, settings.crossfade_seconds)
        self.skim_bar = SkimBar(self.skim, self.browser, self.commands)
        self.exporting = Exporting(self, self.browser.context, self.skim, self.commands)
        self.mini_player = MiniPlayer(self, self.browser, self.player_bar, self.commands)
        self.inspector: InspectorDock | None = None
        self._listening = Listening(transport, self.client, self.commands.favourite, self.theme)
        self._demo_writer = self.client.reader()
        self._closed = False
        self._lay_out()
        self._connect()
        self._restore()

    def open_paths(self, paths: Sequence[str | Path]) -> None:
        self.browser.sidebar.go_to("queue")
        self.transport.editor.open(paths)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space is always Play, so Enter presses the control that has the focus."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            press(self.focusWidget())
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.BackButton:
            self.browser.go_back()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        move_focus([*tab_stops(self.centralWidget()), *tab_stops(self.inspector)], forwards=forwards)
        return True

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if offered_by(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the sender would delete the files
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = offered_by(event.mimeData())
        if paths and not (isinstance(paths[0], Path) and self.browser.take(paths[0])):
            self.open_paths(paths)
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        self._closed = True
        settings, place = self.settings, self.browser.sidebar.place
        settings.theme, settings.method = self.theme.choice, self.transport.analyser.method
        settings.skim_seconds = self.skim.seconds
        settings.download_limit_mb = self.transport.web.limit_mb
        settings.columns = self.browser.context.columns.stored()
        settings.fold_clusters = self.commands.fold_clusters.isChecked()
        settings.stay_on_top = self.commands.on_top.isChecked()
        settings.skip_silence = self.silence.enabled
        settings.crossfade_seconds, settings.sound_device = (
            self.crossfade.seconds,
            self.transport.engine.device,
        )
        settings.place = place if isinstance(place, str) else "queue"
        settings.window = bytes(self.mini_player.full_geometry.toBase64().data()).decode()
        settings.save(self.client.home)
        if self.inspector:
            self.inspector.close()
        self.transport.close()
        self.player_bar.map_loader.stop()
        self.browser.stop()
        self.client.close()

    def _lay_out(self) -> None:
        more = button(self.commands.menu)
        menu = make_main_menu(self, self.commands)
        on(
            self.commands.menu,
            lambda: menu.popup(
                more.mapToGlobal(more.rect().bottomRight() - QPoint(menu.sizeHint().width(), 0))
            ),
        )
        self.browser.add_tools(
            button(self.commands.open_files),
            button(self.commands.open_address),
            button(self.commands.inspector),
            more,
        )
        self.browser.body.insertWidget(1, self.notices)
        self.setAcceptDrops(True)
        self.setCentralWidget(centre := QWidget())
        centre.setLayout(layout := column(self.browser, self.skim_bar, self.player_bar, spacing=0))
        layout.setStretch(0, 1)

    def _connect(self) -> None:
        commands, transport = self.commands, self.transport
        connect_opening(self, commands, self.open_paths, self.notices.tell)
        on(commands.now_playing, lambda: self.browser.sidebar.go_to("playing"))
        for needs_room in (commands.now_playing, commands.search, commands.go_to_album):
            on(needs_room, self.mini_player.leave)
        on(commands.demo, self._play_demo)
        on(commands.inspector, self._toggle_inspector)
        on(
            commands.settings,
            lambda: dialogs.show(
                SettingsDialog(self, self.settings, transport, self.theme, self.silence, self.crossfade)
            ),
        )
        on(
            commands.keys,
            lambda: dialogs.show(make_key_sheet(self, commands, self.browser.queue.table.actions())),
        )
        on(commands.context_menu, lambda: open_menu_of(self.focusWidget()))
        on(commands.escape, self._escape)
        on(commands.quit, self.close)
        self.theme.changed.connect(lambda: self.theme.dress(self))
        self.jumps.no_chorus.connect(lambda why: self.notices.inform(why, "no chorus"))
        self.exporting.told.connect(lambda text: self.notices.inform(text, "export"))
        on(self.commands.play, self._play_or_pause)
        self.skim_bar.summed_up.connect(lambda text: self.notices.inform(text, "skim"))
        transport.editor.looking_up.connect(self._show_looking_up)
        transport.tags_changed.connect(self._show_track)
        self.player_bar.map_loader.loaded.connect(self.marking.attach)
        self.player_bar.map_loader.loaded.connect(self._link_ranges)
        self.browser.sidebar.chosen.connect(self._share_height)
        transport.problem.connect(self.notices.tell)
        tell_of_sound_trouble(transport.engine, self.notices)
        transport.track_changed.connect(self._show_track)
        transport.track_opened.connect(self._show_track)

    def _restore(self) -> None:
        self.theme.dress(self)
        self.commands.fold_clusters.setChecked(self.settings.fold_clusters)
        self.commands.on_top.setChecked(self.settings.stay_on_top)
        self.browser.sidebar.go_to(self.settings.place)
        self._show_track()
        if not self.restoreGeometry(QByteArray.fromBase64(self.settings.window.encode(errors="ignore"))):
            self.resize((self.screen().availableSize() * 0.94).boundedTo(QSize(1180, 780)))
        self.setFocus()

    def _show_track(self) -> None:
        entry = self.transport.current
        self.notices.withdraw("no chorus")
        self.settings.played_before |= bool(entry and entry.tags)
        title = readable(entry.shown_tags.title).replace("[*]", "[*][*]") if entry else ""  # Qt's placeholder
        self.setWindowTitle(f"{title} – {NAME}" if title else NAME)

    def _show_looking_up(self, address: str) -> None:
        if address:
            self.notices.inform(tr("Opening {address}…", address=address), "address")
        else:
            self.notices.withdraw("address")

    def _play_or_pause(self) -> None:
        """On the Singing page it is the take that plays, unless a song is there to be paused."""
        page = self.browser.singing
        if page and page.isVisible() and page.roll.tune and not self.transport.is_playing:
            page.toggle_playing()
        else:
            self.transport.toggle()

    def _share_height(self) -> None:
        self.player_bar.make_way_for_take(self.browser.sidebar.place == "singing")

    def _escape(self) -> None:
        if self.browser.search.hasFocus():
            self.browser.leave_search()
        elif self.transport.audition:
            self.transport.end_audition()
        else:
            self.notices.dismiss()

    def _play_demo(self) -> None:
        from player.demo.song import write_demo_song

        def write() -> Path:
            try:
                return write_demo_song(self.client.home.cache)
            except OSError as error:
                raise FileError.from_os(self.client.home.cache, error) from error

        self._demo_writer.replace(write, lambda path: self.open_paths([path]))

    def _toggle_inspector(self) -> None:
        if self.inspector is None:
            from player.ui.inspector.dock import InspectorDock  # pyqtgraph would delay the first sound

            self.inspector = InspectorDock(self.transport, self.theme)
            self.inspector.problem.connect(self.notices.tell)
            self.inspector.toggleViewAction().toggled.connect(self.commands.inspector.setChecked)
            self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.inspector)
            self.resizeDocks([self.inspector], [self.width() * 2 // 5], Qt.Orientation.Horizontal)
            self._link_ranges()
        self.inspector.setVisible(self.commands.inspector.isChecked())

    def _link_ranges(self) -> None:
        """Called when either of the two has been made."""
        if self.inspector and (song_map := self.player_bar.map):
            song_map.range_changed.connect(self.inspector.plots.show_range)
            self.inspector.plots.range_chosen.connect(song_map.show_range)
            self.inspector.plots.show_range(song_map.shown)
