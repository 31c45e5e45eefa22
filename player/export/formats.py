"""The formats that a clip can have, and the presets."""

from dataclasses import dataclass

_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_AAC_RATES = (22050, 24000, 32000, 44100, 48000, 88200, 96000)  # below these, a frame's padding passes 50 ms


@dataclass(frozen=True)
class Format:
    label: str
    suffix: str
    container: str
    codec: str
    kbps: tuple[int, ...] = ()  # the stereo bit rates to choose from; none when it is lossless
    rates: tuple[int, ...] = ()  # Hz; none when any will do

    def rate_for(self, source_hz: int) -> int:
        return _at_least(source_hz, self.rates) if self.rates else source_hz

    def kbps_for(self, source_bit_rate: int, channels: int) -> int:
        """The first step that is no poorer than the source. Tags and padding may add a twentieth."""
        return _at_least(0.95 * source_bit_rate / 1000 * 2 / channels, self.kbps) * channels // 2


@dataclass(frozen=True)
class Preset:
    label: str
    seconds: float
    format: str


FORMATS = {
    "mp3": Format("MP3", ".mp3", "mp3", "libmp3lame", (192, 256, 320), _MP3_RATES),
    "m4a": Format("M4A (AAC)", ".m4a", "mp4", "aac", (192, 256), _AAC_RATES),
    "ogg": Format("Ogg Vorbis", ".ogg", "ogg", "vorbis", (192, 256, 320), _MP3_RATES),
    "opus": Format("Opus", ".opus", "ogg", "libopus", (128, 160, 192), (48000,)),
    "flac": Format("FLAC", ".flac", "flac", "flac"),
    "wav": Format("WAV", ".wav", "wav", "pcm"),
    "m4r": Format("iPhone ringtone (M4R)", ".m4r", "mp4", "aac", (192, 256), (44100, 48000)),
}

PRESETS = {
    "shop": Preset("Shop preview", 30.0, "mp3"),
    "ringback": Preset("Ringback tone", 40.0, "mp3"),
    "iphone": Preset("iPhone ringtone", 29.5, "m4r"),  # some refuse exactly 30 s
}


def _at_least(wanted: float, steps: tuple[int, ...]) -> int:
    return next((step for step in steps if step >= wanted), steps[-1])
