"""A tune as sound: the voice, its notes on a plain instrument, and a click on each bar line."""

import io
import wave
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.singing.tune import RATE, Tune
from player.files.outputs import write_output

_EDGE_S = 0.01
_CLICK_S, _CLICK_HZ = 0.03, 2000


def render(tune: Tune, voice: Floats | None, *, notes: bool, click: bool) -> Floats:
    """Mono at RATE."""
    end_s = max([0.0, *(note.end for note in tune.take.notes), *tune.rhythm.bars]) + 0.5
    mix = np.zeros(max(round(end_s * RATE), 0 if voice is None else len(voice)), np.float32)

    def add(start_s: float, samples: Floats) -> None:
        part = mix[round(start_s * RATE) :][: len(samples)]
        part += samples[: len(part)]

    if voice is not None:
        add(0, voice * (0.5 / max(0.02, np.abs(voice).max(initial=0))))
    for note in tune.take.notes if notes else ():
        time_s = np.arange(round(note.length * RATE)) / RATE
        phase = 2 * np.pi * 440 * 2 ** ((note.pitch - 69) / 12) * time_s
        envelope = np.minimum(1, np.minimum(time_s, note.length - time_s) / _EDGE_S) * (
            0.6 + 0.4 * np.exp(-6 * time_s)
        )
        add(note.start, 0.15 * envelope * (np.sin(phase) + 0.4 * np.sin(2 * phase) + 0.2 * np.sin(3 * phase)))
    time_s = np.arange(round(_CLICK_S * RATE)) / RATE
    for bar_s in tune.rhythm.bars if click else ():
        if bar_s >= 0:
            add(bar_s, 0.25 * np.sin(2 * np.pi * _CLICK_HZ * time_s) * (1 - time_s / _CLICK_S) ** 2)
    return mix


def write_wav(path: Path, samples: Floats, rate: int) -> None:
    with wave.open(content := io.BytesIO(), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
    write_output(path, content.getvalue())
