"""Asks how to cut clips: of one song, on its map, or of many."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDoubleSpinBox, QFormLayout, QPushButton, QWidget

from analysis.song import SongAnalysis
from analysis.span import Span
from player.export.clips import ClipOptions, choose_span
from player.export.formats import FORMATS, PRESETS
from player.text import readable
from player.ui.language import tr
from player.ui.map.clip_map import SHORTEST_CLIP_S, ClipMap
from player.ui.theme import Theme
from player.ui.widgets import STRETCH, column, configured, label, row

_LOUDNESSES = {
    None: tr("As it is"),
    -14.0: tr("−14 LUFS (streaming)"),
    -16.0: "−16 LUFS",
    -23.0: tr("−23 LUFS (broadcast)"),
}
_LONGEST_CLIP_S = 600.0


class ExportDialog(QDialog):
    listen_requested = Signal()

    def __init__(self, parent: QWidget, theme: Theme, analysis: SongAnalysis | None, title: str) -> None:
        """With no `analysis`, each of many songs is cut at its own climax."""
        super().__init__(parent)
        self.map = ClipMap(theme, analysis) if analysis else None
        self.preset, self.format, self.loudness = QComboBox(), QComboBox(), QComboBox()
        self.start = _seconds_box(0.0, analysis.duration if analysis else 0.0)
        self.seconds = _seconds_box(SHORTEST_CLIP_S, _LONGEST_CLIP_S)
        self.join = QCheckBox(tr("Join them into one file, with a cue sheet"))
        self.listen = QPushButton(theme.icon("play"), tr("Listen"))
        self._analysis = analysis
        for box, choices in ((self.preset, PRESETS), (self.format, FORMATS)):
            for key, choice in choices.items():
                box.addItem(tr(choice.label), key)
        self.preset.setPlaceholderText(tr("Your own"))
        for lufs, name in _LOUDNESSES.items():
            self.loudness.addItem(name, lufs)
        self._lay_out(title)
        self.preset.activated.connect(self._apply_preset)
        self.format.activated.connect(lambda: self.preset.setCurrentIndex(-1))
        self.listen.clicked.connect(lambda: self.listen_requested.emit())
        for number in (self.start, self.seconds):
            number.valueChanged.connect(self._take_numbers)
        if self.map:
            self.map.span_dragged.connect(self._show_span)
        self._apply_preset()

    @property
    def options(self) -> ClipOptions:
        return ClipOptions(self.seconds.value(), self.format.currentData(), self.loudness.currentData())

    def _lay_out(self, title: str) -> None:
        configured(self, windowTitle=tr("Export"), minimumWidth=720 if self.map else 420)
        form = QFormLayout()
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        fields = {
            tr("Preset"): self.preset,
            tr("Start"): self.start,
            tr("Length"): self.seconds,
            tr("Format"): self.format,
        }
        for name, field in {**fields, tr("Loudness"): self.loudness}.items():
            if self.map or field is not self.start:
                form.addRow(name, configured(field, accessibleName=name, minimumWidth=220))
        save, cancel = QPushButton(tr("Save…"), default=True), QPushButton(tr("Cancel"))
        save.setProperty("role", "primary")
        save.clicked.connect(self.accept)
        cancel.clicked.connect(self.reject)
        heading = label(readable(title), "title", wrap=True)
        if self.map:
            hint = label(tr("Drag the clip or its ends. They snap to bars unless you hold Shift."), "faint")
            parts = column(heading, self.map, hint, form, row(self.listen, STRETCH, cancel, save), spacing=10)
        else:
            parts = column(heading, form, self.join, row(STRETCH, cancel, save), spacing=10)
        parts.setContentsMargins(16, 16, 16, 16)
        self.setLayout(parts)

    def _apply_preset(self) -> None:
        index = max(0, self.preset.currentIndex())
        preset = PRESETS[self.preset.itemData(index)]
        self.format.setCurrentIndex(self.format.findData(preset.format))
        self._show_span(
            choose_span(self._analysis, preset.seconds) if self._analysis else Span(0, preset.seconds)
        )
        self.preset.setCurrentIndex(index)

    def _take_numbers(self) -> None:
        start, length = self.start.value(), self.seconds.value()
        if self._analysis:
            length = min(length, self._analysis.duration)
            start = min(start, self._analysis.duration - length)
        self._show_span(Span(start, start + length))

    def _show_span(self, span: Span) -> None:
        if abs(span.length - self.seconds.value()) > 0.01 or self.sender() is self.seconds:
            self.preset.setCurrentIndex(-1)
        with QSignalBlocker(self.start), QSignalBlocker(self.seconds):
            self.start.setValue(span.start)
            self.seconds.setValue(span.length)
        if self.map:
            self.map.show_span(span)


def _seconds_box(least: float, most: float) -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix=tr(" s"), decimals=2, minimum=least, maximum=most)
    return configured(box, keyboardTracking=False, buttonSymbols=QDoubleSpinBox.ButtonSymbols.NoButtons)
