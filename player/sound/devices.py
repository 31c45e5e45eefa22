"""The system's sound devices, through miniaudio."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from miniaudio import Backend, ffi, lib

from player.sound.messages import Trouble

# PipeWire answers as PulseAudio. miniaudio's own list would end with a device that plays to nowhere.
_BACKENDS = {"win32": [Backend.WASAPI], "darwin": [Backend.COREAUDIO]}.get(
    sys.platform, [Backend.PULSEAUDIO, Backend.ALSA, Backend.SNDIO, Backend.OSS]
)
RATE = 48000  # Hz; a frame is two float32 samples
BUFFER_S = 0.1  # the system's, between us and the ear
_PERIODS = 3
_NAME = ffi.new("char[]", b"Climax Player")
_DUMMY = "auto_null"  # what a sound server offers once its last device has gone


class SoundError(Exception):
    def __init__(self, trouble: Trouble) -> None:
        self.trouble = trouble


class FoundDevice(NamedTuple):
    key: str
    name: str
    is_default: bool
    handle: Any  # for miniaudio


_ALSA_DEFAULT = FoundDevice("", "", True, ffi.NULL)


class SoundSystem:
    """A connection to the first sound system that answers. For one thread at a time."""

    def __init__(self) -> None:
        context, backends = ffi.new("ma_context*"), [each.value for each in _BACKENDS]
        config = lib.ma_context_config_init()
        config.pulse.pApplicationName = _NAME
        with _quietly():
            if lib.ma_context_init(backends, len(backends), ffi.addressof(config), context) != lib.MA_SUCCESS:
                raise SoundError(Trouble.NO_DEVICE)
        self._context = ffi.gc(context, lib.ma_context_uninit)
        self.backend = Backend(context.backend)

    @property
    def is_alsa(self) -> bool:
        return bool(self.backend is Backend.ALSA)

    def devices(self) -> list[FoundDevice]:
        # Not `miniaudio.Devices`, which opens each device and does not say which is the default.
        found, count = ffi.new("ma_device_info**"), ffi.new("ma_uint32*")
        if lib.ma_context_get_devices(self._context, found, count, ffi.NULL, ffi.NULL) != lib.MA_SUCCESS:
            raise SoundError(Trouble.SERVER_GONE)
        devices = (_described(found[0][number]) for number in range(count[0]))
        return [device for device in devices if device.key != _DUMMY]

    def wanted(self, chosen: str, playing: FoundDevice | None = None) -> FoundDevice:
        """The chosen device, or while that is absent the default. Raises if `playing` has gone."""
        # ALSA's list leaves out a device that is in use, and says nothing of its default.
        if self.is_alsa and (not chosen or (playing and playing.key == chosen)):
            return playing if chosen and playing else _ALSA_DEFAULT
        devices = {device.key: device for device in self.devices()}
        if playing and playing.key not in devices and not self.is_alsa:
            raise SoundError(Trouble.UNPLUGGED)
        if device := devices.get(chosen) or devices.get(os.environ.get("PULSE_SINK", "")):
            return device
        if self.is_alsa:
            return _ALSA_DEFAULT
        if not devices:
            raise SoundError(Trouble.NO_DEVICE)
        return max(devices.values(), key=lambda device: device.is_default)

    def play(self, device: FoundDevice, read: Callable[[int], memoryview]) -> Callable[[], None]:
        """`read` is asked for a count of frames, and may give fewer. Return what stops it; keep that.

        Not `miniaudio.PlaybackDevice`, which asks for a whole buffer at once, and so doubles the delay.
        """

        def fill(_device: Any, output: Any, _input: Any, count: int) -> None:
            ffi.memmove(output, block := read(count), len(block))

        opened, config = ffi.new("ma_device*"), lib.ma_device_config_init(lib.ma_device_type_playback)
        config.dataCallback = callback = ffi.callback("void(ma_device*, void*, void*, ma_uint32)", fill)
        config.sampleRate, config.playback.channels, config.playback.format = RATE, 2, lib.ma_format_f32
        # By name, or the system would move the sound to the speakers when the device is unplugged.
        config.playback.pDeviceID = device.handle
        config.periods, config.noFixedSizedCallback = _PERIODS, True
        buffered_periods = 1 if self.backend is Backend.PULSEAUDIO else _PERIODS
        config.periodSizeInFrames = round(RATE * BUFFER_S / buffered_periods)
        with _quietly():
            result = lib.ma_device_init(self._context, ffi.addressof(config), opened)
            if result != lib.MA_SUCCESS or lib.ma_device_start(opened) != lib.MA_SUCCESS:
                raise SoundError(Trouble.NO_DEVICE)
        return lambda kept=(self, callback): lib.ma_device_uninit(opened)  # type: ignore[misc]


def _described(info: Any) -> FoundDevice:
    handle = ffi.new("ma_device_id*", info.id)
    key = bytes(ffi.buffer(handle)).replace(b"\0", b"").decode(errors="replace")  # UTF-16 on Windows
    name = " ".join(ffi.string(info.name).decode(errors="replace").split())
    return FoundDevice(key, name, bool(info.isDefault), handle)


@contextmanager
def _quietly() -> Iterator[None]:
    """ALSA prints a screenful for each card that it does not find."""
    if sys.platform != "linux":
        yield
        return
    kept, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 2)
    try:
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)
        os.close(nowhere)
