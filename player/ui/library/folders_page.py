"""The library's folders as a tree, beside the songs in and below the one that is chosen."""

import os
from collections import defaultdict
from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from player.library.library import Library, Query
from player.library.search import sort_key
from player.library.tracks import path_from
from player.text import readable
from player.ui.browse.page import Context
from player.ui.language import tr
from player.ui.library.tracks_page import TracksPage
from player.ui.widgets import configured, popup_menu, row, tooltip

Children = dict[bytes, list[bytes]]  # the folders in each; the roots are under _TOP

_TOP = b""
_SEPARATOR = os.sep.encode()


class _Folder(QTreeWidgetItem):
    def __init__(self, path: bytes) -> None:
        super().__init__([readable(path_from(path).name or path_from(path))])
        self.path = path


class _Tree(QTreeWidget):
    def keyboardSearch(self, search: str) -> None:
        """Letters are the player's keys."""


class FoldersPage(TracksPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context, Query(sort="folder"), lay_out=False)
        self.tree = configured(
            _Tree(), headerHidden=True, accessibleName=tr("Folders"), uniformRowHeights=True
        )
        self._children: Children = {}
        self._open: set[bytes] = set()
        self._lister, self._icon = context.client.reader(), context.theme.icon("folder", "faint")
        em = self.fontMetrics().height()
        configured(self.tree, fixedWidth=13 * em, indentation=em)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setLayout(row(self.tree, self.table, spacing=10))
        self.tree.itemExpanded.connect(self._fill)
        self.tree.itemCollapsed.connect(lambda item: self._open.discard(item.path))
        self.tree.currentItemChanged.connect(self._show_folder)
        self.tree.customContextMenuRequested.connect(self._show_folder_menu)

    @property
    def first_control(self) -> QWidget:
        return self.tree

    def load(self, *, keep_place: bool = False) -> None:
        query = replace(self.query, folder=None)

        def nested(library: Library) -> Children:
            folders = self.unless_mistyped(lambda library: library.groups.folders(query))
            return _nested(folders, {os.fsencode(root) for root in library.folders.all()})

        if self.base.folder:  # the songs need not wait for the tree
            super().load(keep_place=keep_place)
        self._lister.replace(
            lambda: nested(self.context.client.library), lambda found: self._show_tree(found, keep_place)
        )

    def _show_tree(self, children: Children, keep_place: bool) -> None:
        if children != self._children:
            self._open |= set(children.get(_TOP, ())) - set(self._children.get(_TOP, ()))
            self._children, scrolled = children, self.tree.verticalScrollBar().value()
            self.tree.currentItemChanged.disconnect(self._show_folder)
            self.tree.clear()
            self._add(self.tree.invisibleRootItem(), _TOP)
            if not self.tree.currentItem() and (first := self.tree.topLevelItem(0)):
                self.tree.setCurrentItem(first)
            self.tree.currentItemChanged.connect(self._show_folder)
            self.tree.doItemsLayout()
            self.tree.verticalScrollBar().setValue(scrolled)
        self._show_folder(keep_place=keep_place)

    def _fill(self, item: _Folder) -> None:
        """Only when it is opened, since a library has thousands."""
        self._open.add(item.path)
        if not item.childCount():
            self._add(item, item.path)

    def _add(self, parent: QTreeWidgetItem, folder: bytes) -> None:
        items = [_Folder(path) for path in self._children.get(folder, ())]
        for item in items:
            item.setIcon(0, self._icon)
            item.setToolTip(0, tooltip(os.fsdecode(item.path)))
            if item.path in self._children:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        parent.addChildren(list[QTreeWidgetItem](items))
        for item in items:
            if item.path in self._open:
                item.setExpanded(True)
            if item.path == self.base.folder:
                self.tree.setCurrentItem(item)

    def _show_folder(self, *_: object, keep_place: bool = False) -> None:
        item = self.tree.currentItem()
        folder = item.path if isinstance(item, _Folder) else self.base.folder
        if folder != self.base.folder or not folder:
            self.base = replace(self.base, folder=folder)
            super().load(keep_place=keep_place)

    def _show_folder_menu(self, point: QPoint) -> None:
        if isinstance(item := self.tree.currentItem(), _Folder):
            self.context.add_folder_items(menu := popup_menu(self), path_from(item.path))
            menu.popup(self.tree.viewport().mapToGlobal(point))


def _nested(folders: list[bytes], roots: set[bytes]) -> Children:
    """A folder under none of the library's, as a playlist may bring in, is a root itself."""
    prefixes = tuple(root.rstrip(_SEPARATOR) + _SEPARATOR for root in roots)
    children, placed = defaultdict(list), set()
    for folder in folders:
        while folder and folder not in placed:
            placed.add(folder)
            parent = folder.rpartition(_SEPARATOR)[0] if folder.startswith(prefixes) else _TOP
            children[parent].append(folder)
            folder = parent
    return {
        parent: sorted(inner, key=lambda path: sort_key(os.fsdecode(path.rpartition(_SEPARATOR)[2])))
        for parent, inner in children.items()
    }
