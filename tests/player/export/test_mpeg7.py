import os
from pathlib import Path
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

from hypothesis import example, given, settings
from hypothesis import strategies as st

from player.export.mpeg7 import Identification, mpeg7_document
from player.files.tags import Tags
from tests.support.systems import not_on_windows

CLIP, SONG = Path("/clips/scene 1.mkv"), Path("/music/song.mp3")
TOP = Path("/").absolute().as_uri()


def parsed(*results):
    return ElementTree.fromstring(mpeg7_document(iter(results)))


def texts(element, name):
    return [found.text for found in element.iterfind(f".//{{*}}{name}")]


def titled(title):
    return parsed(Identification(CLIP, SONG, Tags(title, title, title), 0, 1))


def test_each_clip_is_described_in_order():
    root = parsed(
        Identification(CLIP, SONG, Tags("비가", "Singer", "Album"), -1.25, 0.5),
        Identification(Path("/unknown.wav"), None, None, 0, 0),
    )
    named, unknown = root.iterfind(".//{*}Audio")
    assert root.tag == "{urn:mpeg:mpeg7:schema:2001}Mpeg7"
    assert texts(named, "MediaUri") == [f"{TOP}clips/scene%201.mkv", f"{TOP}music/song.mp3"]
    assert texts(named, "Title") + texts(named, "Name") == ["비가", "Album", "Singer"]
    assert texts(named, "MediaRelIncrTimePoint") == ["-1250"]
    assert float(named.find("{*}Relation").get("strength")) == 0.5
    assert texts(unknown, "MediaUri") == [f"{TOP}unknown.wav"]
    assert texts(unknown, "FreeTextAnnotation") == ["No match"]


def test_no_clips_is_an_empty_collection_since_a_description_may_not_be_empty():
    (unit,) = parsed()
    assert (unit.tag.partition("}")[2], [*unit.attrib.values()]) == (
        "DescriptionUnit",
        ["ContentCollectionType"],
    )


def test_markup_stays_text():
    title = "</Title><b a='1'>&amp; \"]]>\r\n\t🎵"
    assert texts(titled(title), "Title") == [title, title]


@not_on_windows("names on Windows are not bytes")
def test_a_name_that_is_not_utf8_round_trips():
    root = parsed(Identification(CLIP, Path(os.fsdecode(b"/m/gr\xfcn\x01<#.mp3")), None, 0, 1))
    assert unquote_to_bytes(texts(root, "MediaUri")[1]) == b"file:///m/gr\xfcn\x01<#.mp3"
    assert texts(root, "Title")[0].startswith("gr")


@settings(derandomize=True, deadline=None, max_examples=50, database=None)
@given(st.text(st.characters(exclude_categories=[]), min_size=1))
@example("a\x00\x1b\udcfc\uffff")
def test_any_text_keeps_the_document_well_formed(title):
    (name,) = texts(titled(title), "Name")
    assert all(shown in (given, "\ufffd") for given, shown in zip(title, name, strict=True))
