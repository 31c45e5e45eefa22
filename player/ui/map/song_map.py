"""The map of a song: click a section to play it, drag to seek, scroll to zoom, hover for its name."""

from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip

from analysis.song import SongAnalysis
from analysis.span import Span
from analysis.structure.types import SILENT, Section, Structure
from player.playback.navigation import section_at
from player.text import clock
from player.ui.language import tr
from player.ui.map.items import Block, Blocks, Levels, Lines, tinted
from player.ui.map.lanes import Lanes
from player.ui.map.names import section_name
from player.ui.map.time_axis import MAP_HEIGHT_LINES, snapped
from player.ui.map.time_plot import GRIP_PX, Drag, TimePlot
from player.ui.theme import Theme
from player.ui.widgets import tooltip

_CLOSEST_S = 2.0  # about one bar
_BARS_APART_PX = 14  # closer than this, bar lines would hide the waveform
_TOP_LEFT = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft


class SongMap(TimePlot):
    play_requested = Signal(float)
    seek_requested = Signal(float)
    boundary_moved = Signal(int, float)  # the section whose start it is, and the new time
    range_chosen = Signal(float, float)
    menu_requested = Signal(float, QPoint)

    def __init__(self, theme: Theme) -> None:
        self.analysis: SongAnalysis | None = None
        self.is_folded = False  # without the cluster lanes
        self._progress: float | None = None
        self._highlighted: Sequence[Span] = ()
        self._highlight_name = ""
        self._hovered: Span | None = None
        self._dragged_to_s = 0.0
        super().__init__(theme, tr("Song map"), closest_s=_CLOSEST_S, gutter_lines=4.6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.bar_lines = self.add(Lines())
        self.climax_bar, self.segment_lane, self.cluster_lanes = (self.add(Blocks()) for _ in range(3))
        self.wave, self._played_wave = (
            [self.add(Levels(peaks=peaks)) for peaks in (True, False)] for _ in range(2)
        )
        self._overlay = self.add(Blocks())

    @property
    def structure(self) -> Structure:
        return self.analysis.structure if self.analysis else SILENT

    @property
    def lanes(self) -> Lanes:
        return Lanes(self.area, self.line_px, self.structure, folded=self.is_folded)

    def show_song(self, analysis: SongAnalysis | None, duration_s: float = 0.0) -> None:
        """`duration_s` stands in until there is an analysis."""
        self.analysis, self._hovered, self._progress, self.drag = analysis, None, None, None
        sections = self.structure.sections
        self.setAccessibleDescription(", ".join(f"{section_name(s)} {clock(s.start)}" for s in sections))
        self.set_whole(Span(sections[0].start, sections[-1].end) if sections else Span(0.0, duration_s))

    def show_progress(self, fraction: float) -> None:
        self._progress = fraction
        self._draw_overlay()

    def highlight(self, spans: Sequence[Span], name: str) -> None:
        self._highlighted, self._highlight_name = spans, name
        self._draw_overlay()

    def span_at(self, point: QPointF) -> Span | None:
        """The section or the climax under a point; None over the waveform and the ruler."""
        lanes, time_s, climax = self.lanes, self.axis.time_at(point.x()), self.structure.climax
        if point.y() >= lanes.wave.top() or point.x() < lanes.wave.left():
            return None
        if point.y() < lanes.sections.top() and climax and climax.start <= time_s <= climax.end:
            return Span(climax.start, climax.end)
        return section_at(self.structure, time_s)

    def request_menu_at_playhead(self) -> None:
        self.bring_into_view(position_s := self.position_s or 0.0)
        point = QPointF(self.axis.x_of(position_s), self.lanes.sections.bottom())
        self.menu_requested.emit(position_s, self.mapToGlobal(point.toPoint()))

    def sizeHint(self) -> QSize:
        return QSize(600, round(MAP_HEIGHT_LINES * self.fontMetrics().height()))

    def draw(self) -> None:
        lanes, colours, whole, shown = self.lanes, self.theme.colours, self.whole, self.shown
        if not whole.length:
            whole = shown = Span(*self.box.viewRange()[0])  # the empty lanes
        self.climax_bar.show_blocks(lanes.climax_blocks(whole, colours), shown, self.small_font)
        self.segment_lane.show_blocks(lanes.section_blocks(whole, colours), shown, self.small_font)
        self.cluster_lanes.show_blocks(lanes.cluster_blocks(whole, colours), shown, self.small_font)
        for name, lane in {
            tr("Climax"): lanes.climax,
            tr("Sections"): lanes.sections,
            **lanes.clusters,
        }.items():
            if lane.height() >= 6:
                self.add_name(name, lane.center().y(), lane.height())
        pairs = np.frombuffer((self.analysis and self.analysis.waveform) or bytes(2), np.uint8).reshape(-1, 2)
        for layers, colour in ((self.wave, colours.wave), (self._played_wave, colours.text)):
            for layer, levels, opacity in zip(layers, pairs.T / 255, (0.4, 1.0), strict=True):
                layer.show_levels(levels, whole, shown, lanes.wave, tinted(colour, opacity))
        self._draw_overlay()

    def move_playhead(self, position_s: float | None) -> None:
        super().move_playhead(position_s)
        for layer in self._played_wave:
            layer.reveal(self.playhead.value() if self.playhead.isVisible() else -np.inf)

    def overlay_blocks(self) -> Iterator[Block]:
        lanes, colours, drag = self.lanes, self.theme.colours, self.drag
        top, height = lanes.sections.top(), lanes.sections.height()
        if self._progress is not None:
            whole = Span(*self.box.viewRange()[0])
            text = tr("Finding the sections… {done:.0%}", done=self._progress)
            yield Block(
                Span(whole.start, whole.start + self._progress * whole.length), top, height, colours.line
            )
            yield Block(whole, top, height, None, None, text, colours.text)
        if self._hovered:
            lane = lanes.sections if isinstance(self._hovered, Section) else lanes.climax
            yield Block(self._hovered, lane.top(), lane.height(), None, QPen(QColor(colours.text)))
        spans, held = self._highlighted, drag.held if drag and drag.has_moved else None
        if drag and held == "range":
            spans = [Span(*sorted((self.axis.time_at(drag.origin.x()), self._dragged_to_s)))]
        if isinstance(held, int):
            yield Block(
                self.around(self._dragged_to_s, 1.5), top, lanes.wave.bottom() - top, colours.accent_text
            )
        for span in spans:
            look = tinted(colours.accent, 0.15), QPen(QColor(colours.accent_text))
            name, wave = self._highlight_name, lanes.wave
            yield Block(span, wave.top(), wave.height(), *look, name, colours.accent_text, text_at=_TOP_LEFT)

    def around(self, time_s: float, reach_px: float) -> Span:
        reach_s = reach_px * self.shown.length / self.area.width()
        return Span(time_s - reach_s, time_s + reach_s)

    def held_at(self, event: QMouseEvent) -> int | str | None:
        """A boundary, by the index of the section that it starts; or a new range; or the playhead."""
        if boundary := self._boundary_at(event.position()):
            return boundary
        if with_shift(event):
            return "range"
        on_playhead = abs(self.axis.x_of(self.position_s or 0.0) - event.position().x()) <= 2 * GRIP_PX
        return "playhead" if on_playhead or not self.is_zoomed else None

    def hover(self, event: QMouseEvent) -> None:
        time_s, drag = self.time_of(event), self.drag
        on_boundary = isinstance(drag.held, int) if drag else self._boundary_at(event.position())
        if drag and on_boundary and not with_shift(event):
            time_s = snapped(time_s, self.structure.bars)
        if drag and drag.has_moved and drag.held == "playhead":
            self.move_playhead(time_s)
        self._dragged_to_s, self._hovered = time_s, None if drag else self.span_at(event.position())
        text = _describe(self._hovered) if self._hovered else tooltip(clock(time_s, tenths=bool(drag)))
        QToolTip.showText(event.globalPosition().toPoint(), text, self)
        shape = Qt.CursorShape.PointingHandCursor if self._hovered else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(Qt.CursorShape.SplitHCursor if on_boundary else shape)
        self._draw_overlay()

    def click(self, event: QMouseEvent) -> None:
        if span := self.span_at(event.position()):
            self.play_requested.emit(span.start)
        else:
            self.seek_requested.emit(self.time_of(event))

    def drop(self, drag: Drag, event: QMouseEvent) -> None:
        if isinstance(drag.held, int):
            self.boundary_moved.emit(drag.held, self._dragged_to_s)
        elif drag.held == "range":
            self.range_chosen.emit(self.axis.time_at(drag.origin.x()), self._dragged_to_s)
        else:
            self.seek_requested.emit(self._dragged_to_s)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(self.axis.time_at(event.pos().x()), event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self._draw_overlay()

    def _boundary_at(self, point: QPointF) -> int:
        """The index of the section whose start is under the point; 0 for none."""
        distances = [abs(self.axis.x_of(each.start) - point.x()) for each in self.structure.sections]
        is_held = self.lanes.sections.contains(point) and min(distances, default=np.inf) <= GRIP_PX
        return distances.index(min(distances)) if is_held else 0

    def _draw_overlay(self) -> None:
        lanes, shown = self.lanes, Span(*self.box.viewRange()[0])
        self._overlay.show_blocks(self.overlay_blocks(), shown, self.small_font)
        bars = [bar for bar in self.structure.bars if shown.start <= bar <= shown.end]
        if self.is_zoomed and len(bars) * _BARS_APART_PX <= lanes.wave.width():
            self.bar_lines.show_lines(
                bars, lanes.sections.bottom(), lanes.wave.bottom(), tinted(self.theme.colours.wave, 0.6)
            )
        else:  # a boundary that is being dragged snaps to them
            ticks = bars if self.drag and isinstance(self.drag.held, int) else ()
            self.bar_lines.show_lines(ticks, lanes.wave.top() - 4, lanes.wave.top(), self.theme.colours.faint)


def with_shift(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


def _describe(span: Span) -> str:
    times = f"{clock(span.start)} – {clock(span.end)}  ({span.length:.0f}{tr(' s')})"
    if not isinstance(span, Section):
        return tooltip(tr("Climax"), times)
    group = "" if span.label == "silence" else tr(" (group {name})", name=span.group)
    doubt = [tr("It may not be a chorus.")] if span.doubtful else [tr("You set this.")] * span.by_user
    return tooltip(section_name(span) + group, times, *doubt)
