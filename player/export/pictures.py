"""Makes a very large cover small. FFmpeg decodes it, so call this in a worker."""

import io
from contextlib import suppress
from fractions import Fraction

import av

LARGEST_SIDE_PX = 3000  # left as it is
_SHRUNK_SIDE_PX = 1200
_PIPES = "png_pipe,jpeg_pipe,webp_pipe,bmp_pipe"


def shrunk(picture: bytes) -> bytes | None:
    """As a JPEG; None if it cannot be decoded."""
    options = {"format_whitelist": _PIPES, "protocol_whitelist": "none"}
    with (
        suppress(av.FFmpegError, IndexError, StopIteration),
        av.open(io.BytesIO(picture), "r", container_options=options) as source,
    ):
        frame = next(source.decode(source.streams.video[0]))
        scale = min(1.0, _SHRUNK_SIDE_PX / max(frame.width, frame.height))
        width, height = (max(2, 2 * round(side * scale / 2)) for side in (frame.width, frame.height))
        encoder = av.CodecContext.create("mjpeg", "w")
        encoder.width, encoder.height, encoder.pix_fmt = width, height, "yuvj420p"
        encoder.time_base, encoder.options = Fraction(1, 1), {"qmin": "2", "qmax": "3"}
        small = frame.reformat(width, height, "yuvj420p", interpolation="AREA")
        return b"".join(map(bytes, [*encoder.encode(small), *encoder.encode(None)]))
    return None
