"""The moving average that every analyser uses."""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from analysis.arrays import Floats


def moving_mean(
    values: Floats, width: int, *, axis: int = 0, behind: int | None = None, mirrored: bool = False
) -> Floats:
    """The mean of the `width` items around each, of which `behind` come before it: by default, half.

    The ends are averaged over what there is, or else over their `mirrored` image. Not scipy's uniform filter,
    which the default analysis may not import, and whose running total leaves rounding noise in silence.
    """
    count, behind = values.shape[axis], width // 2 if behind is None else behind
    margins = [(behind, width - 1 - behind) if each == axis else (0, 0) for each in range(values.ndim)]
    padded = np.ascontiguousarray(np.pad(values, margins, "symmetric" if mirrored else "constant"))
    sums = as_strided(
        _sums(padded.ravel(), width, padded.strides[axis] // padded.itemsize), values.shape, padded.strides
    )
    if mirrored:
        return sums * values.dtype.type(1 / width)
    first = np.arange(-behind, count - behind)
    summed = np.minimum(first + width, count) - np.maximum(first, 0)
    return sums / summed.astype(values.dtype).reshape(-1, *[1] * (values.ndim - axis - 1))


def _sums(flat: Floats, width: int, step: int) -> Floats:
    """Of `width` items that lie `step` apart. Sums of 1, 2, 4... items add up to any width; they are
    vectorised, and np.cumsum is not."""
    count = len(flat) - (width - 1) * step
    total, summed = None, 0
    for size in (1 << power for power in range(width.bit_length())):
        if size > 1:
            flat = flat[: -size // 2 * step] + flat[size // 2 * step :]
        if width & size:
            part = flat[summed * step :][:count]
            total, summed = part if total is None else total + part, summed + size
    return flat if total is None else total
