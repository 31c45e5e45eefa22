"""Where the lanes of a song's map lie, and the blocks that fill them."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPen

from analysis.span import Span
from analysis.structure.types import Section, Structure
from player.ui.language import tr
from player.ui.map.items import Block, tinted
from player.ui.map.names import section_name
from player.ui.theme import Colours

_GAP_PX = 3.0


class Lanes:
    """In pixels, from top to bottom: climax, sections, one lane for each cluster, waveform."""

    def __init__(self, area: QRectF, line_px: float, structure: Structure, *, folded: bool = False) -> None:
        """`line_px` is the height of a line of text; the lanes grow with it."""
        self._structure = structure
        groups = list(dict.fromkeys(each.group for each in structure.sections if each.label != "silence"))
        groups = [] if folded else groups

        def lane(top: float, height: float) -> QRectF:
            return QRectF(area.left(), round(top), area.width(), round(top + height) - round(top))

        self.climax = lane(0, line_px + 2)  # Hangul is taller than Latin
        self.sections = lane(self.climax.bottom() + _GAP_PX, 1.7 * line_px)
        top = self.sections.bottom() + _GAP_PX
        step = min(line_px, (area.bottom() - 2.2 * line_px - top) / max(1, len(groups)))
        self.clusters = {group: lane(top + index * step, step) for index, group in enumerate(groups)}
        top += step * len(groups) + _GAP_PX
        self.wave = lane(top, area.bottom() - top - 1)

    def climax_blocks(self, whole: Span, colours: Colours) -> Iterator[Block]:
        lane = self.climax
        yield Block(whole, lane.top() + 5, lane.height() - 10, colours.raised)
        if climax := self._structure.climax:
            yield Block(
                climax, lane.top(), lane.height(), colours.accent, None, tr("★ Climax"), "white", bold=True
            )

    def section_blocks(self, whole: Span, colours: Colours) -> Iterator[Block]:
        top, height = self.sections.top(), self.sections.height()
        yield Block(whole, top, height, colours.raised)
        for section in self._structure.sections:
            if section.label == "silence":
                yield Block(section, top, height, None, None, section_name(section), colours.faint)
                continue
            fill, outline = _look_of(section, colours)
            if section.by_user:
                outline = QPen(QColor(colours.text), 1.2)
            ink, is_chorus = (
                colours.text if section.doubtful else colours.on_section,
                section.label == "chorus",
            )
            yield Block(
                section, top, height, fill, outline, section_name(section), ink, is_chorus, section.by_user
            )

    def cluster_blocks(self, whole: Span, colours: Colours) -> Iterator[Block]:
        for lane in self.clusters.values():
            yield Block(whole, int(lane.center().y()), 1, colours.raised)
        for section in self._structure.sections:
            if section.group in self.clusters:
                lane = self.clusters[section.group]
                yield Block(
                    section,
                    lane.top() + 0.2 * lane.height(),
                    0.6 * lane.height(),
                    *_look_of(section, colours),
                )


def _look_of(section: Section, colours: Colours) -> tuple[QColor, QPen | None]:
    colour = colours.of_role(section.role)
    if section.doubtful:
        return tinted(colour, 0.3), QPen(QColor(colour), 1.5, Qt.PenStyle.DashLine)
    return QColor(colour), None
