"""The stream to the sound device, played from a loop of memory that can be rewritten until it is read."""

import numpy as np
from PySide6.QtCore import QBuffer, QByteArray, QIODevice, Qt, QThread, QTimer
from PySide6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices

from analysis.arrays import Floats

RATE = 48000  # Hz; a frame is two float32 samples
_FRAME_BYTES = 8
_LOOP_FRAMES = 12 * RATE
_LOOP_BYTES = _LOOP_FRAMES * _FRAME_BYTES
_REWIND_MS = 10_000  # shorter than the loop
_QT_FRAMES = 3840  # Qt's own queue, which must hold more than the device asks for at once
_DEVICE_FRAMES = 2048  # a power of two; Qt's default of 1024 runs dry on a busy machine
LATENCY_S = (_QT_FRAMES + _DEVICE_FRAMES) / RATE  # from `head` to the ear, about


class Output(QThread):
    """Plays between `start` and `stop`. The thread ends by itself if there is no device.

    Qt reads the loop without Python's lock, so what is written ahead plays however long that lock is held.
    The loop is stored twice, end to end, so that the reader can be put back by one turn at leisure.
    """

    def __init__(self) -> None:
        super().__init__()
        QMediaDevices.defaultAudioOutput()  # Qt's shared audio objects must belong to a thread that lasts
        self._bytes = QByteArray(2 * _LOOP_BYTES, 0)
        self._memory = memoryview(self._bytes).cast("B")  # type: ignore[arg-type]
        self._reader: QBuffer | None = None
        self._head = 0

    def head(self) -> int:
        """Return the number of the first frame that Qt has not read. Ask at least once a turn."""
        if (reader := self._reader) is not None:
            self._head += (reader.pos() // _FRAME_BYTES - self._head) % _LOOP_FRAMES
        return self._head

    def write(self, first: int, frames: Floats) -> None:
        # A memoryview keeps Python's lock while it copies. NumPy would have to wait to get it back.
        data = frames.data.cast("B")
        at = first % _LOOP_FRAMES * _FRAME_BYTES
        before_turn, after_turn = data[: _LOOP_BYTES - at], data[_LOOP_BYTES - at :]
        for copy in (0, _LOOP_BYTES):
            self._memory[copy + at : copy + at + len(before_turn)] = before_turn
            self._memory[copy : copy + len(after_turn)] = after_turn

    def erase(self, first: int, end: int) -> None:
        """Silence frames that were read, or they would be heard again if the writer fell behind."""
        if end > first:
            self.write(first, np.zeros((min(end - first, _LOOP_FRAMES), 2), np.float32))

    def stop(self) -> None:
        self.quit()
        self.wait()
        self.head()
        self._reader = None

    def run(self) -> None:
        device = QMediaDevices.defaultAudioOutput()
        if device.isNull():
            return
        reader = QBuffer(self._bytes)
        reader.open(QIODevice.OpenModeFlag.ReadOnly | QIODevice.OpenModeFlag.Unbuffered)
        reader.seek(self._head % _LOOP_FRAMES * _FRAME_BYTES)
        self._reader = reader
        rewinder = QTimer()
        rewinder.timeout.connect(
            lambda: reader.seek(reader.pos() % _LOOP_BYTES), Qt.ConnectionType.DirectConnection
        )
        rewinder.start(_REWIND_MS)
        sink = QAudioSink(device, _format())
        sink.setBufferSize(_QT_FRAMES * _FRAME_BYTES)
        if hasattr(sink, "setNativePeriodFrameCount"):  # older versions of Qt lack it
            sink.setNativePeriodFrameCount(_DEVICE_FRAMES)
        sink.start(reader)
        if sink.error().name == "NoError":
            self.exec()
        rewinder.stop()
        sink.stop()


def _format() -> QAudioFormat:
    stereo = QAudioFormat()
    stereo.setSampleRate(RATE)
    stereo.setChannelConfig(QAudioFormat.ChannelConfig.ChannelConfigStereo)
    stereo.setSampleFormat(QAudioFormat.SampleFormat.Float)
    return stereo
