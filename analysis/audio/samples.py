"""FFmpeg's frames as arrays, in which full scale is 1."""

from typing import cast

import av
import numpy as np

from analysis.arrays import Floats

_CANCELLED_POWER = 1e-3  # of the first channel's: below it, the channels are in opposite phase
LOUDEST_SAMPLE = 1e5  # some float files are scaled like 16-bit integers; more than that is damage
_SAMPLE_TYPES = {  # FFmpeg's format: (numpy type, the value of silence, full scale)
    "u8": ("u1", 128, 2**7),
    "s16": ("i2", 0, 2**15),
    "s32": ("i4", 0, 2**31),
    "s64": ("i8", 0, 2**63),
    "flt": ("f4", 0, 1),
    "dbl": ("f8", 0, 1),
}


def channels_of(frame: av.AudioFrame) -> list[Floats]:
    dtype, silence, full_scale = _SAMPLE_TYPES[frame.format.packed.name]
    count = frame.layout.nb_channels
    if frame.format.is_planar and count >= 8:  # PyAV reads past its table of planes from eight on
        frame = av.AudioResampler(format=frame.format.packed).resample(frame)[0]
    planes = cast("tuple[bytes, ...]", frame.planes)  # they are buffers, which PyAV's stubs leave out
    if frame.format.is_planar:
        channels = [np.frombuffer(plane, dtype, frame.samples) for plane in planes]
    else:
        channels = list(np.frombuffer(planes[0], dtype, frame.samples * count).reshape(-1, count).T)
    with np.errstate(over="ignore", invalid="ignore"):
        if full_scale == 1:
            return [channel.astype(np.float32, copy=False) for channel in channels]
        return [(channel.astype(np.float32) - silence) * np.float32(1 / full_scale) for channel in channels]


def mix_down(channels: list[Floats]) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        mono = channels[0].copy() if len(channels) == 1 else sum(channels[1:], channels[0])
        mono *= np.float32(1 / len(channels))
        if (power := _power(mono)) < _CANCELLED_POWER * (first_power := _power(channels[0])):
            mono, power = channels[0].copy(), first_power
        if not power < LOUDEST_SAMPLE**2:  # NaN fails this too
            mono[~(np.abs(mono) < LOUDEST_SAMPLE)] = 0
    return mono


def _power(samples: Floats) -> float:
    return float(samples @ samples)


def stereo_of(fifo: av.AudioFifo) -> Floats:
    frame = fifo.read()
    assert frame is not None  # a run is begun by its first frame
    mixed_down = frame.layout.nb_channels > 2
    if mixed_down:
        frame = av.AudioResampler("fltp", "stereo").resample(frame)[0]
    samples = np.stack(channels_of(frame))
    if not -LOUDEST_SAMPLE < samples.min() <= samples.max() < LOUDEST_SAMPLE:  # NaN fails this too
        samples[~(np.abs(samples) < LOUDEST_SAMPLE)] = 0
    peak = max(samples.max(), -samples.min())
    # A lossy decoder overshoots full scale a little. Far more is a float file scaled like integers.
    return samples / peak if peak > (1 if mixed_down else 4) else samples
