"""The demo song's cover: a sunrise behind three ridges."""

import numpy as np
from numpy.typing import NDArray

SIZE = 384  # pixels a side
_SKY = ((0.0, 0.45, 0.75), ((44, 34, 98), (226, 84, 98), (255, 190, 110)))  # (heights from the top, RGB)
_SUN = (255, 236, 190)
_RIDGES = ((0.64, 0.4, (150, 58, 104)), (0.75, 2.6, (88, 40, 96)), (0.87, 4.5, (40, 28, 72)))


def paint_cover() -> NDArray[np.uint8]:
    """Return RGB pixels, shape (SIZE, SIZE, 3)."""
    x = np.linspace(0, 1, SIZE)[None, :]
    y = x.T
    heights, colours = _SKY
    sky = np.stack([np.interp(y, heights, channel) for channel in zip(*colours, strict=True)], axis=-1)
    pixels = np.repeat(sky, SIZE, axis=1)
    shapes = [(0.19 - np.hypot(x - 0.5, y - 0.52), _SUN)]  # (distance inside the edge, RGB)
    for height, shift, colour in _RIDGES:
        shapes.append((y - height - 0.05 * np.sin(6 * x + shift) - 0.015 * np.sin(17 * x - shift), colour))
    for inside, colour in shapes:
        pixels += np.clip(inside * SIZE + 0.5, 0, 1)[..., None] * (np.array(colour) - pixels)
    return np.asarray(pixels.round(), np.uint8)
