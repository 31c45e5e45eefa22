"""All the preferences. Each takes effect as it is chosen."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QWidget

from player.background import Background
from player.library.settings import Settings
from player.playback.crossfade import Crossfade
from player.playback.silence import SilenceSkipper
from player.playback.transport import Transport
from player.sound.messages import Device
from player.ui import dialogs
from player.ui.language import LANGUAGES, tr
from player.ui.theme import Theme
from player.ui.widgets import column, configured, label

_DOWNLOAD_LIMITS_MB = (100, 250, 500, 1000, 2000, 5000, 10_000)
_CROSSFADES_S = (2, 4, 6, 8, 12)


def _limit_downloads(transport: Transport, limit_mb: int) -> None:
    transport.web.limit_mb = limit_mb
    Background(transport).run(transport.web.trim)


class SettingsDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        settings: Settings,
        transport: Transport,
        theme: Theme,
        silence: SilenceSkipper,
        crossfade: Crossfade,
    ) -> None:
        super().__init__(parent)
        self._form, analyser, system = QFormLayout(), transport.analyser, {"system": tr("Follow the System")}
        themes = system | {"light": tr("Light"), "dark": tr("Dark")}
        methods = {"auto": tr("Learned model (default)"), "paper": tr("The 2006 paper's method")}
        gains = {"track": tr("By Track"), "album": tr("By Album"), "off": tr("Off")}
        self.theme = self._add(tr("Theme"), themes, theme.choice, theme.choose)
        self.language = self._add(
            tr("Language"),
            system | LANGUAGES,
            settings.language,
            lambda choice: setattr(settings, "language", choice),
        )
        self._form.addRow(
            "", label(tr("Takes effect at the next launch. The Korean is model-translated."), "faint")
        )
        self.method = self._add(tr("Find Sections By"), methods, analyser.method, analyser.set_method)
        engine = transport.engine
        devices = {"": system["system"]}
        devices.setdefault(engine.device, tr("Not Connected"))
        self.device = self._add(tr("Play On"), devices, engine.device, engine.choose_device)
        engine.devices_listed.connect(self._show_devices)
        engine.list_devices()
        fades = {
            seconds: tr("{seconds} s", seconds=seconds) if seconds else tr("Off")
            for seconds in sorted({0, *_CROSSFADES_S, crossfade.seconds})
        }
        self.crossfade = self._add(tr("Crossfade"), fades, crossfade.seconds, crossfade.set_seconds)
        self.crossfade.setToolTip(tr("An album's own tracks always follow each other as they were made to."))
        self.gain = self._add(
            "ReplayGain", gains, transport.modes.replay_gain, transport.modes.set_replay_gain
        )
        limits = {mb: f"{mb / 1000:g} GB" for mb in sorted({*_DOWNLOAD_LIMITS_MB, transport.web.limit_mb})}
        self.download_limit = self._add(
            tr("Keep Downloads Up To"), limits, transport.web.limit_mb, partial(_limit_downloads, transport)
        )
        self.skip_silence = configured(QCheckBox(tr("Skip Silence")), checked=silence.enabled)
        self.skip_silence.toggled.connect(silence.set_enabled)
        self._form.addRow("", self.skip_silence)
        buttons = dialogs.close_buttons(self)
        configured(
            self, windowTitle=tr("Settings"), layout=column(self._form, buttons, spacing=14, margin=18)
        )
        self.theme.setFocus()

    def _show_devices(self, devices: list[Device]) -> None:
        with QSignalBlocker(self.device):
            for key, name in devices:
                if (listed := self.device.findData(key)) < 0:
                    self.device.addItem(name, key)
                else:
                    self.device.setItemText(listed, name)

    def _add(
        self, name: str, choices: dict[Any, str], chosen: object, choose: Callable[[Any], None]
    ) -> QComboBox:
        box = configured(QComboBox(), accessibleName=name)
        for value, text in choices.items():
            box.addItem(text, value)
        box.setCurrentIndex(box.findData(chosen))
        box.currentIndexChanged.connect(lambda: choose(box.currentData()))
        self._form.addRow(name, box)
        return box
