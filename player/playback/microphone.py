"""Records from the default microphone."""

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtMultimedia import QAudioFormat, QAudioSource, QMediaDevices

from analysis.arrays import Floats

RATE = 48000
_BUFFER_S = 1.0  # outlasts a busy window
_DEVICE_FRAMES = 4096  # with Qt's default of 1024, sound that arrives in larger bursts is lost


class NoMicrophone(Exception):
    def __str__(self) -> str:
        return "No microphone was found. Connect one, then try again."


class Microphone(QObject):
    """Records from the moment it is made until `stop`."""

    rate = RATE
    heard = Signal(float)  # the seconds recorded so far

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._bytes = bytearray()
        device, form = QMediaDevices.defaultAudioInput(), QAudioFormat()
        form.setSampleRate(RATE)
        form.setChannelCount(1)
        form.setSampleFormat(QAudioFormat.SampleFormat.Int16)
        if device.isNull():  # the system's default may be a kind that Qt does not list
            device = next(iter(QMediaDevices.audioInputs()), device)
        if device.isNull():
            raise NoMicrophone
        self._source = QAudioSource(device, form, self)
        self._source.setBufferSize(round(2 * RATE * _BUFFER_S))
        if hasattr(self._source, "setNativePeriodFrameCount"):  # older versions of Qt lack it
            self._source.setNativePeriodFrameCount(_DEVICE_FRAMES)
        self._stream = self._source.start()
        if self._stream is None:
            raise NoMicrophone
        self._stream.readyRead.connect(self._read)

    def samples(self) -> Floats:
        whole = bytes(self._bytes[: len(self._bytes) // 2 * 2])
        return np.frombuffer(whole, np.int16) * np.float32(1 / 32768)

    def stop(self) -> None:
        self._source.stop()
        self.deleteLater()

    def _read(self) -> None:
        self._bytes += self._stream.readAll().data()
        self.heard.emit(len(self._bytes) / (2 * RATE))
