import os
import random

import pytest

from analysis.errors import FileError
from analysis.singing.types import Note
from player.files.notes_file import read_notes
from tests.support.systems import needs_pipes

CLEAN = "0.5\t1\t60\n1\t1.75\t62.5\n"
NOTES = [Note(0.5, 1, 60), Note(1, 1.75, 62.5)]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "tune.notes"
        path.write_bytes(text.encode(encoding))
        return read_notes(path)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp949"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, line_end):
    assert read(("시작\t끝\t음높이\n" + CLEAN).replace("\n", line_end), encoding) == NOTES


@pytest.mark.parametrize(
    "text",
    [
        "1\t1.75\t62.5\n0.5\t1\t60",
        "0.5,1,60\n1,1.75,62.5\n,,\n",
        "0.5, 1, 60\n1, 1.75,62.5,\n",
        "0,5, 1, 60\n1, 1,75, 62,5\n",
        "sep=;\n0,5;1;60\n1;1,75;62,5;\n",
        "  0,5   1  60\n1\u00a01,75 62,5\n",
        "0,5\t\t1\t60\t\n1\t1,75\t62,5\n",
        '"0,5","1","60"\n1,"1,75","62,5"\n',
        "'0.5' '1' '60'\n\"1,1.75,62.5\"\n",
        "# a tune\n0.5\t1\t60 # do\n\n// next\n% 2\n1\t1.75\t62.5\n",
        "Take 2\n\nOnset (s),Offset (s),MIDI pitch\n5e-1,+1,60\n1.,1.75,62.5\n",
        "onset (s) offset (s) pitch\n" + CLEAN,
        "pitch;start;duration\n60;0.5;0.5\n62.5;1;0.75\n",
        ",onset,offset,pitch,velocity\n0,0.5,1,60,90\n1,1,1.75,62.5,80\n",
        "start\tend\tmidi\n0.5\t1\t60\tla\nstart\tend\tmidi\n1\t1.75\t62.5\tli\n",
    ],
)
def test_other_layouts_read_like_a_clean_file(read, text):
    assert read(text) == NOTES


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("x\t2\t60", "'x' is not a number"),
        ("x\ty\t60", "'x' is not a number"),
        ("1\t2\tC4", "'C4' is not a number"),
        ("NaN\tNaN\tNaN", "'NaN' is not a number"),
        ("#N/A\t2\t60", "'#N/A' is not a number"),
        ("1\t1e999\t60", "'1e999' is not a number"),
        ("1\t\t60", "'' is not a number"),
        ("1\t2", "found 2 values"),
        ("0,5,1,5,60", "found 5 values"),
        ("-1\t2\t60", "before 0"),
        ("2\t1\t60", "before its start"),
        ("1\t2\t440", "not a MIDI pitch"),
        ("1\t2\t-1", "not a MIDI pitch"),
        ("1\t1801\t60", "past 30 minutes"),
    ],
)
def test_a_bad_line_is_named_wherever_it_is(read, line, cause):
    for text, number in ((f"{line}\n{CLEAN}", 1), (f"{CLEAN}\n{line}\n", 4)):
        with pytest.raises(FileError, match=f"tune.notes: line {number}: .*{cause}"):
            read(text)


@pytest.mark.parametrize(
    "text", ["onset\toffset\tpitch\tvelocity\n1\t\t60\t90\n", "\tonset\toffset\tpitch\n0\t1\t2\t60\n"]
)
def test_a_line_that_does_not_fit_the_header_is_not_read_shifted(read, text):
    with pytest.raises(FileError, match="line 2: expected the header's"):
        read(text)


def test_words_are_a_header_only_before_notes(read):
    assert read("") == read("onset\toffset\tpitch\n") == []
    with pytest.raises(FileError, match="line 1"):
        read("Dear diary\nnothing today\n")
    with pytest.raises(FileError, match="line 3"):
        read(CLEAN + "the end\n")


@needs_pipes
def test_what_cannot_be_a_list_of_notes_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(5 << 20)
    os.mkfifo(tmp_path / "pipe")
    for name, cause in (("huge", "larger than"), ("pipe", "not a regular file"), ("gone", "no such file")):
        with pytest.raises(FileError, match=cause):
            read_notes(tmp_path / name)


def test_damaged_text_gives_sound_notes_or_a_line_number(read):
    chance = random.Random(0)
    outcomes = []
    for _ in range(300):
        text = list(CLEAN)
        for _ in range(chance.randint(1, 3)):
            text[chance.randrange(len(text))] = chance.choice("\t\n ,;.\"'#-e9é")
        try:
            outcomes.append(all(0 <= n.start <= n.end and 0 <= n.pitch <= 127 for n in read("".join(text))))
        except FileError as error:
            outcomes.append(error.cause.split()[0])
    assert set(outcomes) == {True, "line"}
