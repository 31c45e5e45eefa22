"""The demo song as a file."""

from pathlib import Path
from typing import BinaryIO

import av
import numpy as np
from av.stream import Disposition

from analysis.arrays import Floats
from player.demo import cover
from player.demo.arrangement import perform
from player.demo.instruments import RATE
from player.files.atomic import replacing

TITLE = "First Light"
ARTIST = "The Climax Players"
ALBUM = "Demo"

_BLOCK_SAMPLES = 1 << 16


def write_demo_song(folder: Path) -> Path:
    """Return the song's path in `folder`, making the file first if it is not there."""
    path = folder / f"{TITLE}.flac"
    if not path.is_file():
        with replacing(path) as partial, partial.open("wb") as file:
            _encode(perform(), file)
    return path


def _encode(samples: Floats, file: BinaryIO) -> None:
    with av.open(file, "w", format="flac") as container:
        container.metadata.update(title=TITLE, artist=ARTIST, album=ALBUM)
        audio = container.add_stream("flac", rate=RATE, layout="stereo", format="s16")
        picture = container.add_stream("png", width=cover.SIZE, height=cover.SIZE, pix_fmt="rgb24")
        assert isinstance(audio, av.AudioStream) and isinstance(picture, av.VideoStream)
        picture.disposition = Disposition.attached_pic
        picture.metadata["comment"] = "Cover (front)"
        container.mux(picture.encode(av.VideoFrame.from_ndarray(cover.paint_cover(), format="rgb24")))
        container.mux(picture.encode(None))
        for first in range(0, samples.shape[1], _BLOCK_SAMPLES):
            block = np.rint(samples[:, first : first + _BLOCK_SAMPLES] * 32767).astype(np.int16)
            frame = av.AudioFrame.from_ndarray(block, format="s16p", layout="stereo")
            frame.sample_rate, frame.pts = RATE, first
            container.mux(audio.encode(frame))
        container.mux(audio.encode(None))
