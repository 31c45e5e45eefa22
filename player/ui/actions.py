"""Every command of the window, with its name, icon and key, in one table."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from player.ui.theme import Theme


class Actions:
    def __init__(self, window: QWidget, theme: Theme) -> None:
        self._window = window
        self._theme = theme
        make = self._make
        self.play = make("Play", "Space", hint="Play or pause")
        self.stop = make("Stop", "S", "stop")
        self.previous_track = make("Previous Track", "Ctrl+Left", "previous")
        self.next_track = make("Next Track", "Ctrl+Right", "next")
        self.previous_section = make(
            "Prev Section", "[", "section-back", "The start of this section; press again for the one before"
        )
        self.next_section = make("Next Section", "]", "section-on", "Jump to the next section")
        self.next_chorus = make("Next Chorus", "C", hint="Jump to the next chorus")
        self.next_chorus.setIcon(theme.icon("chorus", "white"))
        self.climax = make("Climax", "X", "climax", "Jump to the climax")
        self.loop = make("Loop This Section", "L", "loop", checkable=True)
        self.loop_start = make("Start a Loop Here", "A")
        self.loop_end = make("End the Loop Here", "B")
        self.shuffle = make("Shuffle", "Ctrl+H", "shuffle", checkable=True)
        self.repeat = make(
            "Repeat", "Ctrl+R", "repeat", "Repeat the queue, one song or nothing", checkable=True
        )
        self.favourite = make("Favourite", "F", "heart", checkable=True)
        self.edit_section = make("Edit This Section…", "E")
        self.undo = make("Undo Mark", "Ctrl+Z")
        self.redo = make("Redo Mark", "Ctrl+Shift+Z")
        self.reset_marks = make("Reset to the Analysis")
        self.import_labels = make("Import Audacity Labels…")
        self.export_labels = make("Export Audacity Labels…")
        self.skim = make("Skim", "V", "skim", "Play only the climax of each song shown", checkable=True)
        self.keep = make("Keep", "K", "plus", "Keep this song on the Shortlist")
        self.skip = make("Skip", "N", "next", "Go on to the next song")
        self.from_the_top = make("From the Top", "T", "previous", "Play this song whole")
        self.every_chorus = make("Play Every Chorus", "Shift+C")
        self.export_clip = make("Export a Clip…", "Ctrl+E", "scissors")
        self.skip_silence = make("Skip Silence Around Songs", checkable=True)
        self.next_song = make("Next Song", "J", "next", "The next song in the radio recording")
        self.search = make("Search the Library", "Ctrl+F")
        self.add_folder = make("Add Folder…", "", "plus", "Add a folder to the library")
        self.library_folders = make("Library Folders…")
        self.new_playlist = make("New Playlist…", "Ctrl+N")
        self.import_playlist = make("Import a Playlist…")
        self.escape = make("Leave the Search or Dismiss the Messages", "Esc")
        self.back = make("Back 5 Seconds", "Left")
        self.forward = make("Forward 5 Seconds", "Right")
        self.louder = make("Louder", "Ctrl+Up")
        self.quieter = make("Quieter", "Ctrl+Down")
        self.mute = make("Mute", "M", "volume", checkable=True)
        self.open_files = make("Open Files…", "Ctrl+O", "file")
        self.open_folder = make("Open Folder…", "Ctrl+Shift+O", "folder")
        self.demo = make("Play the Demo Song")
        self.inspector = make("Inspector", "I", "inspector", "How the sections were found", checkable=True)
        self.quit = make("Quit", "Ctrl+Q")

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
