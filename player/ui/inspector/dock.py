"""The inspector's controls, and the background work that feeds its plots."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDockWidget, QPushButton, QSlider, QWidget

from analysis.structure.paper import method as paper
from player.background import Background
from player.playback.transport import Transport
from player.text import clock
from player.ui import dialogs
from player.ui.actions import on
from player.ui.inspector.explainer import Explainer, Panels
from player.ui.inspector.plots import EvidencePlots
from player.ui.language import tr
from player.ui.theme import Theme
from player.ui.widgets import STRETCH, TAB_ONLY, button, column, configured, label, row

_PLAYHEAD_MS = 100
_FILTER_STEP_S = 0.08  # one frame
_LONGEST_FILTER_S = 12.0


class InspectorDock(QDockWidget):
    problem = Signal(object)  # a text or an error, for `Notices`

    def __init__(self, transport: Transport, theme: Theme) -> None:
        super().__init__(tr("Inspector"))
        configured(self, objectName="inspector", features=QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self._transport, self._theme = transport, theme
        self.panels: Panels = []
        self.plots = EvidencePlots()
        self.feature = configured(QComboBox(), accessibleName=tr("Feature"), focusPolicy=TAB_ONLY)
        self.filter = configured(
            QSlider(Qt.Orientation.Horizontal), accessibleName=tr("Filter length"), focusPolicy=TAB_ONLY
        )
        self.compare = configured(QCheckBox(tr("Beside unfiltered")), focusPolicy=TAB_ONLY)
        self.method = configured(QComboBox(), accessibleName=tr("Method"), focusPolicy=TAB_ONLY)
        self._paper_controls = QWidget()
        self.moments = [configured(QPushButton(), visible=False, focusPolicy=TAB_ONLY) for _ in range(2)]
        self._moments_s = (0.0, 0.0)
        self._filter_text = label(role="faint")
        self._hint = label(role="faint", wrap=True)
        self._save = configured(QPushButton(tr("Save as PNG…")), focusPolicy=TAB_ONLY)
        self._worker, self._writer = Background(self), Background(self)
        self._explainer = Explainer(self._worker.stop_if_cancelled)
        self._playhead = QTimer(self, interval=_PLAYHEAD_MS)
        self._lay_out()
        self._connect()

    def save_png(self, path: str) -> None:
        picture = self.plots.grab().toImage()
        failure = tr("Cannot save {file}: check that its folder exists and can be written to", file=path)
        self._writer.run(
            lambda: picture.save(path), lambda saved: None if saved else self.problem.emit(failure)
        )

    def showEvent(self, event: QShowEvent) -> None:
        self._playhead.start()
        self._change_song()

    def hideEvent(self, event: QHideEvent) -> None:
        self._playhead.stop()
        self._worker.cancel()

    def _lay_out(self) -> None:
        defaults = paper.Settings()
        self.feature.addItem(tr("Chroma"), "chroma")
        self.feature.addItem("MFCC", "mfcc")
        self.feature.setCurrentIndex(self.feature.findData(defaults.feature))
        self.filter.setMaximum(round(_LONGEST_FILTER_S / _FILTER_STEP_S))
        self.filter.setValue(round(defaults.filter_s / _FILTER_STEP_S))
        self.filter.setMinimumWidth(56)
        self.filter.setToolTip(tr("The length of the moving-average filter"))
        self._filter_text.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(tr("Filter {seconds:.1f} s", seconds=_LONGEST_FILTER_S))
        )
        close = QAction(self._theme.icon("close"), tr("Close the Inspector"), self)
        on(close, self.close)
        self.setTitleBarWidget(title := QWidget())
        title.setLayout(row(label(tr("Inspector"), "heading"), STRETCH, self._save, button(close), margin=10))
        self._paper_controls.setLayout(row(self.feature, self._filter_text, self.filter, self.compare))
        self.method.addItem(tr("Learned model (default)"), "auto")
        self.method.addItem(tr("The 2006 paper's method"), "paper")
        controls = column(self.method, self._paper_controls)
        self.setWidget(body := QWidget())
        body.setLayout(layout := column(controls, self.plots, row(self._hint, *self.moments)))
        layout.setContentsMargins(10, 0, 10, 10)
        layout.setStretch(1, 100)  # the plots; while they are hidden, the hint has their room
        layout.setStretch(2, 1)

    def _connect(self) -> None:
        self._transport.analyser.changed.connect(self._change_song)
        self._theme.changed.connect(lambda: self._show(self.panels))
        self._worker.gave_up.connect(self._hint.clear)
        self._worker.failed.connect(self.problem)
        self._playhead.timeout.connect(lambda: self.plots.show_position(self._transport.position_s))
        for changed in (self.feature.currentIndexChanged, self.filter.valueChanged, self.compare.toggled):
            changed.connect(self._refresh)
        self.method.activated.connect(lambda: self._transport.analyser.set_method(self.method.currentData()))
        self.plots.moments_clicked.connect(self._offer_moments)
        for index, moment in enumerate(self.moments):
            moment.clicked.connect(partial(self._hear_moment, index))
        self._save.clicked.connect(self._ask_where_to_save)

    def _change_song(self) -> None:
        method = self._transport.analyser.method
        self.method.setCurrentIndex(self.method.findData(method))
        self._paper_controls.setVisible(method == "paper")
        self._show([])
        for moment in self.moments:
            moment.hide()
        self._refresh()

    def _refresh(self) -> None:
        settings = paper.Settings(self.feature.currentData(), self.filter.value() * _FILTER_STEP_S)
        self._filter_text.setText(
            tr("Filter {seconds:.1f} s", seconds=settings.filter_s) if settings.filter_s else tr("No filter")
        )
        self._worker.cancel()
        song = self._transport.analyser.song
        if not song and self._transport.analyser.analysis:
            self._hint.setText(tr("To inspect a song from a recording, export it first."))
        elif not song or not song.analysis.music:
            self._hint.setText(tr("Play a song to see how it repeats itself."))
        elif self.isVisible():
            if not self.panels:
                self._hint.setText(tr("Listening…"))
            explain = partial(self._explainer.panels, song, settings, compare=self.compare.isChecked())
            self._worker.run(explain, self._show_found)

    def _show_found(self, panels: Panels) -> None:
        self._show(panels)
        if not panels:
            self._hint.setText(tr("This recording is too short or too even to have sections."))

    def _show(self, panels: Panels) -> None:
        self.panels = panels
        self.plots.show_evidence(panels, self._theme.colours)
        self.plots.show_position(self._transport.position_s)
        self.plots.setVisible(bool(panels))
        align = Qt.AlignmentFlag
        self._hint.setAlignment(align.AlignVCenter | (align.AlignLeft if panels else align.AlignHCenter))
        self._save.setEnabled(bool(panels))
        if panels:
            self._hint.setText(tr("Bright means alike. Click to hear both moments."))

    def _offer_moments(self, across_s: float, down_s: float) -> None:
        self._moments_s = (across_s, down_s)
        for moment, time_s in zip(self.moments, self._moments_s, strict=True):
            moment.setText(clock(time_s))
            moment.setIcon(self._theme.icon("play"))
            moment.setToolTip(tr("Hear this moment"))
            moment.setVisible(across_s != down_s)
        self._hear_moment(0)

    def _hear_moment(self, index: int, _checked: bool = False) -> None:
        self._transport.play_from(self._moments_s[index])

    def _ask_where_to_save(self) -> None:
        if song := self._transport.analyser.song:
            dialogs.ask_where_to_save(
                self, tr("Save as PNG"), song.path.stem, ".png", lambda path: self.save_png(str(path))
            )
