"""The sheet of keys. It takes them from the commands themselves, so that it cannot go out of date."""

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QGridLayout, QWidget

from player.ui import dialogs
from player.ui.actions import Actions
from player.ui.language import tr
from player.ui.widgets import column, configured, label, row

Key = QAction | tuple[str, str]  # a command, or a key that one view answers and what it does


def make_key_sheet(window: QWidget, actions: Actions, row_edits: list[QAction]) -> QDialog:
    playing: list[Key] = [
        *((_key_of(actions.play), tr("Play or pause")), actions.stop, actions.back, actions.forward),
        *(actions.previous_track, actions.next_track, actions.louder, actions.quieter, actions.mute),
        *(actions.shuffle, (_key_of(actions.repeat), tr("Repeat")), actions.favourite),
        *(actions.now_playing, actions.go_to_album, actions.details),
    ]
    sections: list[Key] = [
        *(actions.next_chorus, actions.climax, actions.previous_section, actions.next_section),
        *(actions.every_chorus, actions.loop, actions.loop_start, actions.loop_end),
        *(actions.edit_section, actions.undo, actions.redo, actions.export_clip),
        *(actions.zoom_in, actions.zoom_out, actions.whole_song, actions.fold_clusters),
    ]
    whole: list[Key] = [
        *(
            actions.menu,
            actions.open_files,
            actions.open_folder,
            actions.open_address,
            actions.paste,
            actions.search,
            actions.new_playlist,
        ),
        *(
            actions.places,
            actions.go_back,
            actions.mini,
            actions.inspector,
            actions.settings,
            actions.keys,
            actions.escape,
            actions.quit,
        ),
    ]
    views: list[Key] = [
        actions.next_song,
        ("+  −  0", tr("Zoom")),
        ("PgUp  PgDown", tr("Pan, or Pick a Note")),
        ("Up  Down", tr("Change the Note's Pitch")),
        ("Enter", tr("Hear This Moment's Repeat")),
    ]
    skimming: list[Key] = [
        actions.skim,
        actions.keep,
        actions.skip,
        actions.song_before,
        actions.from_the_top,
        actions.shop,
    ]
    rows: list[Key] = [("Enter", tr("Play")), actions.context_menu, *row_edits]
    columns = (
        _grid({tr("Playing"): playing, tr("Skim"): skimming}),
        _grid({tr("Sections"): sections, tr("Radio, Singing and Inspector"): views}),
        _grid({tr("Window"): whole, tr("Rows"): rows}),
    )
    hint = tr("Tab moves between the controls, and Enter presses one.")
    dialog = configured(QDialog(window), windowTitle=tr("Keys"))
    foot = row(label(hint, "faint"), dialogs.close_buttons(dialog))
    dialog.setLayout(column(row(*columns, spacing=28), foot, spacing=12, margin=18))
    return dialog


def _key_of(action: QAction) -> str:
    return action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)


def _grid(groups: dict[str, list[Key]]) -> QGridLayout:
    grid = configured(QGridLayout(), horizontalSpacing=14, verticalSpacing=4)
    for heading, keys in groups.items():
        grid.addWidget(label(heading, "group"), grid.rowCount(), 0, 1, 2)
        for each in keys:
            key, name = (_key_of(each), each.iconText()) if isinstance(each, QAction) else each
            grid.addWidget(label(key, "faint"), down := grid.rowCount(), 0)
            grid.addWidget(label(name), down, 1)
    grid.setRowStretch(grid.rowCount(), 1)
    return grid
