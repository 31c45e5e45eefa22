import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.arrays import Framer


@settings(derandomize=True, deadline=None)
@given(st.integers(1, 6), st.integers(0, 6), st.integers(0, 6), st.lists(st.integers(0, 20), max_size=6))
def test_frames_do_not_depend_on_how_the_stream_is_cut(hop, extra, lead, block_sizes):
    size, stream = hop + lead + extra, np.arange(1, sum(block_sizes) + 1, dtype=np.float32)
    framer = Framer(size, hop, lead=lead)
    frames = [framer.feed(block) for block in np.split(stream, np.cumsum(block_sizes, dtype=int))]
    padded = np.pad(stream, (lead, size))
    expected = [padded[start : start + size].tolist() for start in range(0, len(stream), hop)]
    assert np.concatenate([*frames, framer.flush()]).tolist() == expected
