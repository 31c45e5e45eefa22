"""The ways in: the Open dialogs, pasting and dropping."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from player.files.addresses import is_http
from player.files.locations import is_web_address, path_of_url
from player.files.suffixes import AUDIO_SUFFIXES, CUE_SUFFIX, PLAYLIST_SUFFIXES
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.language import tr

Open = Callable[[Sequence[str | Path]], object]


def offered_by(content: QMimeData | None) -> list[str | Path]:
    """The files and web addresses in what was dropped or copied."""
    if content is None:  # an empty clipboard, on some systems
        return []
    # By way of bytes, since Qt's own conversion loses a name that is not UTF-8.
    urls = [bytes(url.toEncoded().data()).decode() for url in content.urls()]
    lines = [line.strip() for line in urls or content.text().splitlines()]
    return [
        line if is_http(line) else path_of_url(line)
        for line in lines
        if is_http(line) or line.startswith("file:")
    ]


def connect_opening(window: QWidget, actions: Actions, then: Open, tell: Callable[[str], object]) -> None:
    def ask_for_address() -> None:
        copied = [
            each for each in offered_by(QGuiApplication.clipboard().mimeData()) if isinstance(each, str)
        ]
        prompt = tr("The address of a song, a playlist, a feed or a shop's page:")
        dialogs.ask_for_text(window, tr("Open Address"), prompt, "".join(copied[:1]), open_typed)

    def open_typed(text: str) -> None:
        then([text if is_web_address(text) else f"https://{text}"])

    def paste() -> None:
        if offered := offered_by(QGuiApplication.clipboard().mimeData()):
            then(offered)
        else:
            tell(tr("There is no address or file to paste."))

    playable = dialogs.name_filter(
        tr("Songs and playlists"), {*AUDIO_SUFFIXES, CUE_SUFFIX, *PLAYLIST_SUFFIXES}
    )
    on(actions.open_files, lambda: dialogs.ask_for_files(window, tr("Open"), playable, then))
    on(actions.open_folder, lambda: dialogs.ask_for_folder(window, tr("Open"), lambda path: then([path])))
    on(actions.open_address, ask_for_address)
    on(actions.paste, paste)
