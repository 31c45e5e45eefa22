"""All that is known of one song."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from analysis.audio.quality import quality_of
from analysis.errors import FileError
from analysis.parts import file_of, part_at
from player.jobs.runner import run_apart
from player.text import clock, day, readable
from player.ui import dialogs
from player.ui.language import tr
from player.ui.library_client import LibraryClient
from player.ui.widgets import column, configured, label


def details_of(path: Path, client: LibraryClient) -> dict[str, str]:
    """By their names, without those that are unknown. Slow: call it in the background."""
    track, structure, web = client.library.tracks.at(path), client.structure_of(path), client.web.at(path)
    tags, part = track.tags if track else client.tags_of(path), part_at(path)
    encoding = ""
    with suppress(FileError, OSError):
        encoding = f"{run_apart(quality_of, path).text}, {file_of(path).stat().st_size / 1e6:.1f} MB"
    details = {
        tr("Title"): tags.title,
        tr("Artist"): tags.credit,
        tr("Album"): tags.album,
        tr("Album Artist"): tags.album_artist,
        tr("Disc"): tags.disc,
        tr("Track"): tags.side or tags.track,
        tr("Year"): tags.year,
        tr("Genre"): tags.genre,
        tr("Length"): tags.duration and clock(tags.duration),
        tr("Tempo"): track and track.tempo and tr("{tempo:.0f} BPM", tempo=track.tempo),
        tr("Choruses"): structure and ", ".join(clock(each.start) for each in structure.choruses),
        tr("Plays"): track and track.plays,
        tr("Added"): track and day(track.added),
        "ReplayGain": tags.track_gain_db is not None and f"{tags.track_gain_db:+.1f} dB",
        tr("Format"): encoding,
        tr("File"): web.address if web else file_of(path),
        tr("Starts"): part and clock(part.start),
    }
    return {name: readable(value) for name, value in details.items() if value}


def make_details_dialog(parent: QWidget, details: dict[str, str]) -> QDialog:
    dialog, form = QDialog(parent), QFormLayout()
    for name, value in details.items():
        shown = configured(label(value, wrap=True), accessibleName=name, minimumWidth=320)
        shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        form.addRow(label(name, "faint"), shown)
    form.setHorizontalSpacing(18)
    layout = column(form, dialogs.close_buttons(dialog), spacing=14, margin=18)
    return configured(dialog, windowTitle=tr("Details"), layout=layout, maximumWidth=760)
