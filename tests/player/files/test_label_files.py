import random

import pytest

from analysis.errors import FileError
from player.files.label_files import read_labels, write_labels


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "cp949"])
def test_labels_as_audacity_writes_them(tmp_path, codec):
    text = "1,5\t2,25\t후렴 하나\r\n\\\t100.0\t900.0\r\n\r\n3\t3\t\r\n4.5\tpoint one\r\n"
    (tmp_path / "a.txt").write_bytes(text.encode(codec))
    assert read_labels(tmp_path / "a.txt") == [(1.5, 2.25, "후렴 하나"), (3, 3, ""), (4.5, 4.5, "point one")]


@pytest.mark.parametrize(
    "line", ["x\t2\ta", "1\tnan\ta", "5\t2\ta", "-1\t2\ta", "1\t1e999\ta", "1\t0:30", "\t2\ta"]
)
def test_a_bad_line_is_named(tmp_path, line):
    (tmp_path / "a.txt").write_text(f"0\t1\tintro\n{line}\n")
    with pytest.raises(FileError, match="line 2"):
        read_labels(tmp_path / "a.txt")


def test_labels_round_trip(tmp_path):
    chance = random.Random(4)
    starts = [chance.randrange(9999) / 8 for _ in range(50)]
    labels = [(start, start + 0.5, chance.choice(["", "2", "verse 2", "\\", "후렴"])) for start in starts]
    write_labels(tmp_path / "a.txt", [*labels, (0, 1, "two\nlines\t")])
    assert read_labels(tmp_path / "a.txt") == [*labels, (0, 1, "two lines")]


def test_a_stray_byte_spoils_only_itself(tmp_path):
    (tmp_path / "a.txt").write_bytes("0\t1\tдлинный припев".encode() + b"\xff!\n")
    assert read_labels(tmp_path / "a.txt") == [(0, 1, "длинный припев\ufffd!")]


def test_an_endless_number_and_a_huge_file_are_refused(tmp_path):
    for length, cause in [(1 << 20, "line 1"), (5 << 20, "larger than 4 MB")]:
        (tmp_path / "a.txt").write_text("1" * length + "x\t2\tverse")
        with pytest.raises(FileError, match=cause):
            read_labels(tmp_path / "a.txt")


def test_cells_quoted_by_a_spreadsheet(tmp_path):
    (tmp_path / "a.txt").write_text('"0"\t"1,5"\t"the ""hook"""\n2\t3\t"kept"\n')
    assert read_labels(tmp_path / "a.txt") == [(0, 1.5, 'the "hook"'), (2, 3, '"kept"')]
