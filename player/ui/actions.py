"""Every command of the window, with its name, icon and key, in one table."""

import sys
from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from player.ui.language import tr
from player.ui.theme import Theme


class Actions:
    def __init__(self, window: QWidget, theme: Theme) -> None:
        self._window = window
        self._theme = theme
        make = self._make
        self.play = make(tr("Play"), "Space", hint=tr("Play or pause"))
        self.stop = make(tr("Stop"), "S", "stop")
        self.previous_track = make(tr("Previous Track"), "Ctrl+Left", "previous")
        self.next_track = make(tr("Next Track"), "Ctrl+Right", "next")
        self.previous_section = make(
            tr("Prev Section"),
            "[",
            "section-back",
            tr("The start of this section; press again for the one before"),
        )
        self.next_section = make(tr("Next Section"), "]", "section-on", tr("Jump to the next section"))
        self.next_chorus = make(tr("Next Chorus"), "C", hint=tr("Jump to the next chorus"))
        self.next_chorus.setIcon(theme.icon("chorus", "white"))
        self.climax = make(tr("Climax"), "X", "climax", tr("Jump to the climax"))
        self.loop = make(tr("Loop This Section"), "L", "loop", checkable=True)
        self.loop_start = make(tr("Start a Loop Here"), "A")
        self.loop_end = make(tr("End the Loop Here"), "B")
        shuffle_key = "Ctrl+Shift+H" if sys.platform == "darwin" else "Ctrl+H"  # Cmd+H hides a program
        self.shuffle = make(tr("Shuffle"), shuffle_key, "shuffle", checkable=True)
        self.repeat = make(
            tr("Repeat"), "Ctrl+R", "repeat", tr("Repeat the queue, one song or nothing"), checkable=True
        )
        self.favourite = make(tr("Favourite"), "F", "heart", checkable=True)
        self.edit_section = make(tr("Edit This Section…"), "E")
        self.zoom_in = make(tr("Zoom In"), "Ctrl++")
        self.zoom_in.setShortcuts([self.zoom_in.shortcut(), QKeySequence("Ctrl+=")])
        self.zoom_out = make(tr("Zoom Out"), "Ctrl+-")
        self.whole_song = make(tr("Show the Whole Song"), "Ctrl+0")
        self.undo = make(tr("Undo Mark"), "Ctrl+Z")
        self.redo = make(tr("Redo Mark"), "Ctrl+Shift+Z")
        self.reset_marks = make(tr("Reset to the Analysis"))
        self.import_labels = make(tr("Import Audacity Labels…"))
        self.export_labels = make(tr("Export Audacity Labels…"))
        self.skim = make(
            tr("Skim"), "V", "skim", tr("Play only the climax of each song shown"), checkable=True
        )
        self.keep = make(tr("Keep"), "K", "plus", tr("Keep this song on the Shortlist"))
        self.skip = make(tr("Skip"), "N", "next", tr("Go on to the next song"))
        self.song_before = make(tr("Back"), "P", "previous", tr("Go back to the song before"))
        self.end_audition = make(tr("Back to the Queue"), "", "close", tr("Return to where you were (Esc)"))
        self.shop = make(tr("Open in Shop"), "Ctrl+B", "shop")
        self.from_the_top = make(tr("From the Top"), "T", "section-back", tr("Play this song whole"))
        self.every_chorus = make(tr("Play Every Chorus"), "Shift+C")
        self.export_clip = make(tr("Export a Clip…"), "Ctrl+E", "scissors")
        self.settings = make(tr("Settings…"), "Ctrl+,")
        self.menu = make(tr("Menu"), "F10", "menu")
        self.context_menu = make(tr("Right-Click Menu"), "Shift+F10")
        self.places = make(tr("Sidebar, or Back to the Page"), "F6")
        self.keys = make(tr("Keys"), "F1")
        self.next_song = make(tr("Next Song"), "J", "next", tr("The next song in the radio recording"))
        self.search = make(tr("Search the Library"), "Ctrl+F")
        self.save_search = make(
            tr("Save the Search"),
            "",
            "plus",
            tr("Save the search as a playlist that keeps itself up to date"),
        )
        self.go_back = make(tr("Previous View"), "Alt+Left", "back")
        self.go_to_album = make(tr("Go to Album"), "Ctrl+G")
        self.details = make(tr("Details"), "Ctrl+I")
        self.now_playing = make(tr("Now Playing"), "Y")
        self.mini = make(tr("Mini Player"), "Ctrl+Shift+M", "mini", checkable=True)
        self.on_top = make(tr("Stay on Top"), "", "pin", checkable=True)
        self.fold_clusters = make(tr("Fold Away the Cluster Lanes"), "G", checkable=True)
        self.add_folder = make(tr("Add Folder…"), "", "plus", tr("Add a folder to the library"))
        self.library_folders = make(tr("Library Folders…"))
        self.new_playlist = make(tr("New Playlist…"), "Ctrl+N")
        self.import_playlist = make(tr("Import a Playlist…"))
        self.escape = make(tr("Dismiss the Messages"), "Esc")
        self.back = make(tr("Back 5 Seconds"), "Left")
        self.forward = make(tr("Forward 5 Seconds"), "Right")
        self.louder = make(tr("Louder"), "Ctrl+Up")
        self.quieter = make(tr("Quieter"), "Ctrl+Down")
        self.mute = make(tr("Mute"), "M", "volume", checkable=True)
        self.open_files = make(tr("Open Files…"), "Ctrl+O", "file")
        self.open_folder = make(tr("Open Folder…"), "Ctrl+Shift+O", "folder")
        self.open_address = make(tr("Open Address…"), "Ctrl+L", "link")
        self.paste = make(tr("Paste an Address"), "Ctrl+V")
        self.demo = make(tr("Play the Demo Song"))
        self.inspector = make(
            tr("Inspector"), "I", "inspector", tr("How the sections were found"), checkable=True
        )
        self.quit = make(tr("Quit"), "Ctrl+Q")

    def _make(
        self, name: str, key: str = "", icon: str = "", hint: str = "", *, checkable: bool = False
    ) -> QAction:
        action = QAction(name, self._window, checkable=checkable)
        action.setAutoRepeat(key.endswith(("Left", "Right", "Up", "Down")))
        action.setIconVisibleInMenu(False)
        hint = hint or name.rstrip("…")
        if key:
            action.setShortcut(QKeySequence(key))
            hint += f" ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
        if icon:
            action.setIcon(self._theme.icon(icon))
        action.setToolTip(hint)
        self._window.addAction(action)
        return action


def on(action: QAction, respond: Callable[[], object]) -> None:
    """Connect without the `checked` argument, which Qt would pass to any optional parameter."""
    action.triggered.connect(lambda _checked=False: respond())
