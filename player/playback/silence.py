"""Skips the silence before and after each song's music, and any long one within it."""

from PySide6.QtCore import QObject, QTimer

from analysis.structure.types import Section
from player.playback.navigation import section_at
from player.playback.transport import Transport

_WORTH_SKIPPING_S = 0.5
_MARGIN_S = 0.1  # kept on either side, so that no attack or decay is clipped
_CHECK_MS = 100


class SilenceSkipper(QObject):
    def __init__(self, transport: Transport, enabled: bool) -> None:
        super().__init__(transport)
        self._transport = transport
        self._timer = QTimer(self, interval=_CHECK_MS)
        self._timer.timeout.connect(self._skip)
        transport.analyser.changed.connect(self._skip)
        transport.engine.state_changed.connect(lambda: self.set_enabled(self.enabled))
        self.set_enabled(enabled)

    def set_enabled(self, enabled: bool) -> None:
        self.enabled = enabled
        if enabled and self._transport.is_playing:
            self._timer.start()
        else:
            self._timer.stop()

    def _skip(self) -> None:
        transport, analysis = self._transport, self._transport.analyser.analysis
        if not (self.enabled and analysis and analysis.music and transport.is_playing) or transport.passage:
            return
        position_s, music = transport.position_s, analysis.music
        if position_s < music.start - _WORTH_SKIPPING_S:
            transport.seek(music.start - _MARGIN_S)
        elif music.end + _MARGIN_S < position_s < analysis.duration - _WORTH_SKIPPING_S:
            # The track then ends by itself, so repeat still holds.
            transport.seek(analysis.duration - _MARGIN_S)
        elif (section := section_at(analysis.structure, position_s)) and _is_worth_skipping(
            section, position_s
        ):
            transport.seek(section.end - _MARGIN_S)


def _is_worth_skipping(section: Section, position_s: float) -> bool:
    return (
        section.label == "silence"
        and section.start + _MARGIN_S < position_s < section.end - _WORTH_SKIPPING_S
    )
