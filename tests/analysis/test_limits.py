import struct
import uuid

import av
import numpy as np
import pytest

from analysis.audio.container import open_container
from analysis.audio.decoder import check_playable, open_audio
from analysis.errors import FileError, TooLarge
from analysis.limits import Limit
from testbed.sounds import FORMATS, RATE, save, tone

LIMIT = Limit(5, "it is too long")


def seconds_decoded(path):
    with open_audio(path, limit=LIMIT) as decoder:
        return sum(map(len, decoder.blocks())) / decoder.rate


@pytest.mark.parametrize("kind", FORMATS)
def test_a_long_file_is_refused_before_decoding_and_a_short_one_is_not(kind, tmp_path):
    with pytest.raises(TooLarge, match="too long"):
        open_container(save(tmp_path / "long", tone(440, 7), kind=kind), LIMIT).__enter__()
    assert seconds_decoded(save(tmp_path / "short", tone(440, 4.5), kind=kind)) == pytest.approx(4.5, abs=0.2)


@pytest.mark.parametrize("kind", ["flac", "mp3-vbr", "wav", "aiff"])
def test_a_header_that_overstates_refuses_nothing(kind, tmp_path):
    path = save(tmp_path / "cut", np.random.default_rng(0).normal(0, 0.1, 12 * RATE), kind=kind)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 4])
    assert seconds_decoded(path) == pytest.approx(3, abs=0.5)


def test_a_header_that_understates_gets_past_no_limit(tmp_path):
    path = save(tmp_path / "long.flac", tone(440, 7), kind="flac")
    content = path.read_bytes()
    path.write_bytes(content[:22] + RATE.to_bytes(4) + content[26:])  # STREAMINFO's count of samples
    with open_container(path, LIMIT) as container:
        assert container.duration == av.time_base
    with pytest.raises(TooLarge):
        seconds_decoded(path)


def test_a_protected_windows_media_file_is_named_as_such(tmp_path):
    path = save(tmp_path / "bought.wma", tone(440, 1), kind="wma")
    content = path.read_bytes()
    fields = b"".join(
        struct.pack("<I", len(each)) + each for each in (b"secret", b"DRM\0", b"key\0", b"shop\0")
    )
    encryption = uuid.UUID("2211b3fb-bd23-11d2-b4b7-00a0c955fc6e").bytes_le
    added = encryption + struct.pack("<Q", 24 + len(fields)) + fields
    size, count = struct.unpack_from("<QI", content, 16)
    header = content[:16] + struct.pack("<QI", size + len(added), count + 1) + content[28:30]
    path.write_bytes(header + added + content[30:])
    with pytest.raises(FileError, match="DRM"):
        check_playable(path)
