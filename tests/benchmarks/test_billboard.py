import subprocess
import sys

import numpy as np

from testbed.command import environment, json_lines


def test_each_table_gets_one_line_with_no_extra_installed(tmp_path):
    random = np.random.default_rng(0)
    verse, chorus, bridge = (np.repeat(random.integers(60, size=(12, 24)), 20, 0) for _ in range(3))
    song = np.vstack([verse, chorus, verse, chorus, bridge, chorus]).astype(np.uint8)
    for name, table in (("song", song), ("silent", 0 * song)):
        np.savez(tmp_path / name, bass=table[:, :12], treble=table[:, 12:], rate=44100 / 4096)
    command = [sys.executable, "-X", "importtime", "-m", "benchmarks.accuracy.billboard", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True)
    silent, found = json_lines(done)
    assert silent["climax"] is None
    assert found["path"] == str(tmp_path / "song.npz")
    assert len(found["sections"]) >= 5
    assert "torch" not in done.stderr
