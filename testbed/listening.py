"""Tests by ear: a recorder on the private sink, and a recording that tells its own time.

    path = save(tmp_path / "clock.flac", clock(60), kind="flac")
    engine.load(path)
    asked = time.time()
    engine.seek(30)
    qtbot.wait(1000)
    assert second_heard(speaker, asked + 0.8) == pytest.approx(30.8, abs=0.25)

Every moment is a `time.time()`.
"""

import os
import subprocess
import threading
import time
from pathlib import Path

import numpy as np

from testbed.desktop import SINK, SINK_RATE
from testbed.sounds import RATE

# The clock is two gliding tones, like a clock's hands: (pitch at the start in Hz, Hz gained per second).
_SLOW_HAND = (300.0, 3.0)
_FAST_HAND = (2500.0, 150.0)
_TURN_S = 10.0  # the fast hand starts again this often
_LONGEST_CLOCK_S = 600
_READING_S = 0.06
_SILENT_RMS = 1e-3
_PEAK_HZ = 50  # a hand's peak in one reading is narrower than this on either side
_CROSSFADE_SHARE = 0.2


class Speaker:
    """Records everything that any process plays on the private sink, in mono at SINK_RATE."""

    def __init__(self, sink=SINK):
        sample_format = ["--raw", "--format=float32le", "--channels=1", f"--rate={SINK_RATE}"]
        command = ["parec", f"--device={sink}.monitor", "--latency-msec=10", *sample_format]
        self._recorder = subprocess.Popen(command, stdout=subprocess.PIPE)
        self._bytes = bytearray()
        self.began = float("inf")  # the moment of the first sample
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._wait_for_samples(SINK_RATE // 10)

    def _read(self):
        while block := os.read(self._recorder.stdout.fileno(), 1 << 16):
            # Blocks arrive late on a busy machine but never early, so the promptest one dates them all.
            count = (len(self._bytes) + len(block)) // 4
            self.began = min(self.began, time.time() - count / SINK_RATE)
            self._bytes += block

    def _wait_for_samples(self, count):
        while len(self._bytes) < 4 * count:
            if not self._reader.is_alive():
                raise RuntimeError("parec stopped recording")
            time.sleep(0.005)

    def between(self, start, end):
        """Return the samples heard between two moments. Blocks, running no Qt events, until `end`."""
        first, last = (max(0, round((moment - self.began) * SINK_RATE)) for moment in (start, end))
        self._wait_for_samples(last)
        return np.frombuffer(self._bytes[4 * first : 4 * last], np.float32)

    def level(self, start, end):
        """Return the root mean square of what was heard between two moments."""
        return float(np.sqrt(np.mean(self.between(start, end) ** 2)))

    def is_silent(self):
        return self.level(time.time() - 0.1, time.time() - 0.03) < 1e-4

    def first_sound(self, after):
        """Return the first moment since `after` at which anything was heard, or None so far."""
        after = max(after, self.began)
        loud = np.flatnonzero(np.abs(self.between(after, time.time())) > _SILENT_RMS)
        return after + loud[0] / SINK_RATE if loud.size else None

    def close(self):
        self._recorder.terminate()
        self._recorder.wait()
        self._reader.join()
        self._recorder.stdout.close()


class Witness:
    """Tells when the sound server itself drops out, which no player can help.

    It is another program, outside Python, that plays silence through a buffer the size of our engines'.
    """

    def __init__(self):
        folder = Path(os.environ["PULSE_COOKIE"]).parent
        self._log = folder / "witness"
        command = ["pacat", "--verbose", "--raw", f"--rate={SINK_RATE}", "--latency-msec=85", "/dev/zero"]
        with self._log.open("wb") as log:
            self._player = subprocess.Popen(
                command, stderr=log, env=os.environ | {"LC_ALL": "C", "LANGUAGE": "C"}
            )

    def dropouts(self):
        return self._log.read_bytes().count(b"Stream underrun")

    def close(self):
        self._player.terminate()
        self._player.wait()


def clock(seconds, rate=RATE):
    """Return samples whose pitches tell the time. Noise in the first third makes a VBR bit rate vary."""
    assert seconds <= _LONGEST_CLOCK_S
    time_s = np.arange(round(seconds * rate)) / rate
    samples = np.zeros(time_s.size)
    for (start_hz, hz_per_s), hand_s in ((_SLOW_HAND, time_s), (_FAST_HAND, time_s % _TURN_S)):
        samples += 0.25 * np.sin(2 * np.pi * (start_hz + hz_per_s * hand_s / 2) * hand_s)
    samples[: time_s.size // 3] += np.random.default_rng(0).normal(0, 0.03, time_s.size // 3)
    return samples.astype(np.float32)


def second_heard(speaker, moment):
    """Return which second of `clock` was heard at a moment, or None during silence or a change."""
    samples = speaker.between(moment - _READING_S / 2, moment + _READING_S / 2)
    if samples.size < _READING_S * SINK_RATE / 2:  # before the recording began
        return None
    if min(np.std(part) for part in np.array_split(samples, 6)) < max(_SILENT_RMS, np.std(samples) / 2):
        return None
    size = 1 << 16
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(samples.size), size))
    hz = np.fft.rfftfreq(size, 1 / SINK_RATE)

    def read(hand, span_s):
        start_hz, hz_per_s = hand
        band = (hz > start_hz - 20) & (hz < start_hz + hz_per_s * span_s + 20)
        peak_hz = hz[band][np.argmax(spectrum[band])]
        rival = spectrum[band & (np.abs(hz - peak_hz) > _PEAK_HZ)].max()
        return (peak_hz - start_hz) / hz_per_s, rival / spectrum[band].max()

    (rough_s, _), (within_turn_s, rival_share) = read(_SLOW_HAND, _LONGEST_CLOCK_S), read(_FAST_HAND, _TURN_S)
    if rival_share > _CROSSFADE_SHARE:  # each hand might be read from another side of a jump
        return None
    second = within_turn_s + _TURN_S * round((rough_s - within_turn_s) / _TURN_S)
    return float(second) if abs(second - rough_s) < _TURN_S / 4 else None


def seconds_heard(speaker, start, end, step_s=0.02):
    """Return (moment, second of `clock`) for every readable moment between two moments."""
    readings = ((moment, second_heard(speaker, moment)) for moment in np.arange(start, end, step_s))
    return [(float(moment), second) for moment, second in readings if second is not None]


def click_db(samples, *, amplitude):
    """Return the largest step in a recorded low sine, in dB. Cutting the sine off at its crest gives 0."""
    # The second difference keeps a step whole, and leaves -62 dB of a steady 220 Hz.
    return float(20 * np.log10(max(np.abs(np.diff(samples, 2)).max() / amplitude, 1e-6)))
