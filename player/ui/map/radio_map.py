"""A recording's music and talk on one lane, which zooms from the whole to a minute."""

from collections.abc import Iterator

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip

from analysis.span import Span
from player.playback.radio import RadioListening
from player.text import clock, readable
from player.ui.language import tr
from player.ui.map.items import Block, Blocks
from player.ui.map.names import segment_name
from player.ui.map.time_plot import GRIP_PX, Drag, TimePlot
from player.ui.theme import Theme
from player.ui.widgets import TAB_ONLY, tooltip

_CLOSEST_S = 60.0


class RadioMap(TimePlot):
    def __init__(self, radio: RadioListening, theme: Theme) -> None:
        self._radio = radio
        super().__init__(theme, tr("Music and talk"), closest_s=_CLOSEST_S)
        self.setFocusPolicy(TAB_ONLY)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.lane, self._dragged_edge = self.add(Blocks()), pg.InfiniteLine()
        self.box.addItem(self._dragged_edge, ignoreBounds=True)
        radio.ticked.connect(lambda: self.show_position(radio.position_s))
        radio.changed.connect(self._show_broadcast)
        self._show_broadcast()

    def sizeHint(self) -> QSize:
        return QSize(400, round(3.4 * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        return QSize(1, self.sizeHint().height())

    def draw(self) -> None:
        self.lane.show_blocks(self._blocks(), self.shown, self.font())
        self._dragged_edge.setPen(self.theme.colours.accent, width=1.5)
        self._dragged_edge.hide()

    def held_at(self, event: QMouseEvent) -> int | None:
        """The index of the segment whose start it is. Where edges crowd together a drag pans instead."""
        axis, x = self.axis, event.position().x()
        near = [
            at for at, each in enumerate(self._radio.segments) if abs(axis.x_of(each.start) - x) <= GRIP_PX
        ]
        return (near[0] or None) if len(near) == 1 else None

    def hover(self, event: QMouseEvent) -> None:
        time_s, edge = self.time_of(event), self.drag.held if self.drag else self.held_at(event)
        self._dragged_edge.setValue(time_s)
        self._dragged_edge.setVisible(bool(edge and self.drag))
        self.viewport().setCursor(Qt.CursorShape.SplitHCursor if edge else Qt.CursorShape.PointingHandCursor)
        under = next((each for each in self._radio.segments if each.end > time_s), None)
        if under and self._radio.broadcast:
            text = tooltip(segment_name(self._radio.broadcast, under), clock(time_s, tenths=True))
            QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def click(self, event: QMouseEvent) -> None:
        self._radio.play_from(self.time_of(event))

    def drop(self, drag: Drag, event: QMouseEvent) -> None:
        self._radio.move_edge(drag.held, self.time_of(event))

    def _show_broadcast(self) -> None:
        self.set_whole(Span(0.0, self._radio.segments[-1].end if self._radio.segments else 0.0))

    def _blocks(self) -> Iterator[Block]:
        broadcast, colours, height = self._radio.broadcast, self.theme.colours, self.area.height() - 5
        for segment in self._radio.segments:
            name = readable(segment_name(broadcast, segment)) if broadcast else ""
            if segment.label == "music":
                colour = colours.verse if segment.match else colours.pre_chorus
                yield Block(segment, 4, height, colour, None, name, colours.on_section)
            elif segment.label == "talk":  # drawn lower as well as greyer
                yield Block(segment, 4 + height / 5, 0.6 * height, colours.line, None, name, colours.text)
