"""The menu behind the button at the top right."""

from PySide6.QtWidgets import QMenu, QWidget

from player.ui.actions import Actions
from player.ui.language import tr


def make_main_menu(window: QWidget, actions: Actions) -> QMenu:
    menu = QMenu(window)
    menu.addActions([actions.open_files, actions.open_folder, actions.open_address, actions.demo])
    menu.addSeparator()
    menu.addActions(
        [actions.add_folder, actions.library_folders, actions.new_playlist, actions.import_playlist]
    )
    menu.addSeparator()
    menu.addActions([actions.skim, actions.every_chorus, actions.export_clip])
    marks = menu.addMenu(tr("Sections"))
    marks.addActions([actions.edit_section, actions.undo, actions.redo, actions.reset_marks])
    marks.addActions([actions.import_labels, actions.export_labels])
    menu.addMenu(tr("Loop")).addActions([actions.loop, actions.loop_start, actions.loop_end])
    menu.addMenu(tr("Zoom")).addActions([actions.zoom_in, actions.zoom_out, actions.whole_song])
    menu.addActions([actions.fold_clusters, actions.inspector, actions.mini])
    menu.addSeparator()
    menu.addActions([actions.settings, actions.keys, actions.quit])
    return menu
