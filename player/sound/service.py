"""Carries out the window's requests."""

import gc
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NoReturn

from analysis.errors import FileError
from player.sound import messages
from player.sound.devices import SoundError, SoundSystem
from player.sound.ffmpeg_stream import FfmpegStream
from player.sound.libvlc import load_libvlc
from player.sound.mixer import Mixer
from player.sound.output import Output
from player.sound.source import check_source
from player.sound.stream import Stream

# The device's callback needs Python's lock. Beside a decoder, the default of 5 ms would make it late.
_SWITCH_INTERVAL_S = 0.001


class Service:
    def __init__(self, window: Connection, decoder: str) -> None:
        sys.setswitchinterval(_SWITCH_INTERVAL_S)
        self._window, self._sending = window, threading.Lock()
        self._output = Output()
        self._mixer = Mixer(self._output, self._report)
        vlc_stream = None if decoder == "qt" else load_libvlc()
        self._new_stream: Callable[[messages.Start], Stream] = vlc_stream or FfmpegStream
        gc.freeze()  # so that a sweep is too short to hold up the device
        self._report(messages.Ready("vlc" if vlc_stream else "qt"))

    def run(self) -> NoReturn:
        with suppress(EOFError, OSError):
            while True:
                self._carry_out(self._window.recv())
        os._exit(0)

    def _carry_out(self, request: messages.Request) -> None:
        match request:
            case messages.Start():
                self._mixer.add((FfmpegStream if request.needs_our_decoder else self._new_stream)(request))
            case messages.Retire(number, fade_s):
                self._mixer.retire(number, fade_s)
            case messages.SetGain(number, gain):
                self._mixer.set_gain(number, gain)
            case messages.SavePower(number):
                self._mixer.save_power(number)
            case messages.ChooseDevice(key):
                self._output.choose(key)
            case messages.Check():  # on a thread, since the file's drive may be slow to wake
                threading.Thread(target=self._check, args=(request,), daemon=True).start()
            case messages.ListDevices():
                threading.Thread(target=self._list_devices, daemon=True).start()

    def _check(self, request: messages.Check) -> None:
        result: messages.Source | str
        try:
            result = check_source(request.path)
        except FileError as error:
            result = error.cause
        except Exception:  # whatever a damaged file provokes, the queue must hear of it and go on
            result = "it cannot be read"
        self._report(messages.Checked(request.number, result))

    def _list_devices(self) -> None:
        try:
            devices = SoundSystem().devices()
        except SoundError:
            devices = []
        self._report(messages.Listed([messages.Device(each.key, each.name) for each in devices]))

    def _report(self, event: messages.Event) -> None:
        with self._sending, suppress(OSError):
            self._window.send(event)
        if isinstance(event, messages.Silenced):
            os._exit(0)  # closing a device whose server has gone can hang, or abort
