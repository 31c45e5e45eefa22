"""Test recordings: synthesised songs, saved in any format that the player reads."""

import av
import numpy as np

RATE = 22050

# Name: (suffix, container, codec, container options, variable bit rate)
FORMATS = {
    "mp3-cbr": (".mp3", "mp3", "libmp3lame", {}, False),
    "mp3-vbr": (".mp3", "mp3", "libmp3lame", {}, True),
    "mp3-vbr-headerless": (".mp3", "mp3", "libmp3lame", {"write_xing": "0"}, True),
    "flac": (".flac", "flac", "flac", {}, False),
    "ogg": (".ogg", "ogg", "vorbis", {}, False),
    "opus": (".opus", "ogg", "libopus", {}, False),
    "m4a": (".m4a", "ipod", "aac", {}, False),
    "wav": (".wav", "wav", "pcm_s16le", {}, False),
    "aiff": (".aiff", "aiff", "pcm_s16be", {}, False),
    "wma": (".wma", "asf", "wmav2", {}, False),
}


def save(path, samples, rate=RATE, *, kind="wav", tags=None, bit_rate=96_000):
    """Encode samples, shaped (n,) or (channels, n), as FORMATS[kind]. Returns the path."""
    _, container_name, codec, options, variable = FORMATS[kind]
    samples = np.atleast_2d(samples).astype(np.float32)
    if codec == "vorbis" and len(samples) == 1:  # FFmpeg's own Vorbis encoder takes stereo only
        samples = np.vstack([samples, samples])
    layout = {1: "mono", 2: "stereo", 6: "5.1", 8: "7.1"}[len(samples)]
    with path.open("wb") as file, av.open(file, "w", format=container_name, options=options) as container:
        container.metadata.update(tags or {})
        codec_options = {"strict": "experimental"}
        if variable:
            codec_options |= {"flags": "+qscale", "global_quality": str(4 * 118)}  # LAME's -V 4
        stream_rate = 48000 if codec == "libopus" else rate
        stream = container.add_stream(codec, rate=stream_rate, layout=layout, options=codec_options)
        if not variable:
            stream.bit_rate = bit_rate
        for first in range(0, samples.shape[1], 16384):
            block = samples[:, first : first + 16384].T.reshape(1, -1).copy()
            frame = av.AudioFrame.from_ndarray(block, format="flt", layout=layout)
            frame.sample_rate, frame.pts = rate, first
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return path


def tone(hz, seconds, rate=RATE, level=0.3):
    return (level * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)).astype(np.float32)


def silence(seconds, rate=RATE):
    return np.zeros(round(seconds * rate), np.float32)
