"""Places notes in a stereo room."""

import math
from collections.abc import Callable

import numpy as np

from analysis.arrays import Floats
from player.demo.instruments import RATE, noise
from player.demo.score import EIGHTH_S

_PEAK = 0.89  # 1 dB under full scale
_ROOM_S = 1.6  # the time that the reverberation takes to fall by 60 dB
_ROOM_LEVEL = 0.3
_FIRST_ECHO_S = 0.02
_FFT_SIZE = 1 << 18
_FADE_OUT_S = 1.0


class Mixer:
    def __init__(self, seconds: float) -> None:
        self._dry = np.zeros((2, round(seconds * RATE)), np.float32)
        self._to_room = np.zeros(self._dry.shape[1], np.float32)
        self._notes: dict[tuple[object, ...], Floats] = {}  # a song repeats itself, so each is made once

    def play(
        self, instrument: Callable[..., Floats], *note: int, at: float, level: float, pan: float = 0.0
    ) -> None:
        """Add `instrument(*note)`, `at` so many eighths into the song. pan: -1 is left and 1 is right."""
        key = (instrument, *note)
        if key not in self._notes:
            self._notes[key] = instrument(*note)
        first = round(at * EIGHTH_S * RATE)
        samples = self._notes[key][: self._to_room.size - first]
        span = slice(first, first + samples.size)
        angle = (pan + 1) * math.pi / 4
        self._dry[0, span] += level * math.cos(angle) * samples
        self._dry[1, span] += level * math.sin(angle) * samples
        self._to_room[span] += level * samples

    def finish(self) -> Floats:
        """Return the mix, shape (2, n). The mixer cannot be used afterwards."""
        mix = self._dry
        walls = np.stack([_room_response(seed) for seed in (10, 11)])  # unlike on each side, for width
        response = np.fft.rfft(walls, _FFT_SIZE)
        step = _FFT_SIZE - walls.shape[1]
        for first in range(0, mix.shape[1], step):
            echo = np.fft.irfft(np.fft.rfft(self._to_room[first : first + step], _FFT_SIZE) * response)
            target = mix[:, first : first + _FFT_SIZE]
            target += echo[:, : target.shape[1]]
        fade = np.linspace(1, 0, round(_FADE_OUT_S * RATE), dtype=np.float32)
        mix[:, -fade.size :] *= fade
        mix *= _PEAK / max(mix.max(), -mix.min())
        return mix


def _room_response(seed: int) -> Floats:
    """Dying noise, with no lows: the bass and the kick stay dry."""
    tail = noise(_ROOM_S, 300, 4000, seed=seed)
    tail *= np.geomspace(1, 1e-3, tail.size, dtype=np.float32)
    tail[: round(_FIRST_ECHO_S * RATE)] = 0
    gain_in_band = np.abs(np.fft.rfft(tail))[round(500 * _ROOM_S) : round(2000 * _ROOM_S)].mean()
    tail *= _ROOM_LEVEL / gain_in_band
    return tail
