"""Named clips as one MPEG-7 document. docs/methods/identify-paper.md gives its form."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from player.files.tags import Tags

_NAMESPACES = {
    "xmlns": "urn:mpeg:mpeg7:schema:2001",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
_PERFORMER = "urn:mpeg:mpeg7:cs:RoleCS:2001:PERFORMER"
_EXCERPT_OF = "urn:climax-player:relation:excerptOf"
_MILLISECOND = "PT1N1000F"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # not even as a reference


@dataclass(frozen=True)
class Identification:
    clip: Path
    song: Path | None  # None: no match, and the other fields are not used
    tags: Tags | None  # the song's
    offset: float  # seconds: where in the song the clip begins; negative if the clip begins before it
    score: float  # from 0 to 1


def mpeg7_document(results: Iterable[Identification]) -> bytes:
    """UTF-8 XML with one `MultimediaContent` for each clip, in order."""
    root = Element("Mpeg7", _NAMESPACES)
    results = list(results)
    # The schema wants at least one item in a description, but lets a collection be empty.
    kind = ("Description", "ContentEntityType") if results else ("DescriptionUnit", "ContentCollectionType")
    description = _typed(root, *kind)
    for result in results:
        audio = _typed(_typed(description, "MultimediaContent", "AudioType"), "Audio", "AudioSegmentType")
        _text(SubElement(audio, "MediaLocator"), "MediaUri", _uri(result.clip))
        if result.song is None:
            _text(SubElement(audio, "TextAnnotation"), "FreeTextAnnotation", "No match")
            continue
        information = SubElement(audio, "CreationInformation")
        _add_creation(information, result.song, result.tags)
        _add_place(information, result.song, result.offset)
        strength = f"{result.score:.4f}"
        SubElement(audio, "Relation", type=_EXCERPT_OF, target=_uri(result.song), strength=strength)
    indent(root)
    # A parser would read a bare carriage return as a line feed.
    body = tostring(root, encoding="unicode").replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'.encode()


def _add_creation(information: Element, song: Path, tags: Tags | None) -> None:
    tags = tags or Tags.from_name(song)
    creation = SubElement(information, "Creation")
    _text(creation, "Title", tags.title or Tags.from_name(song).title, type="songTitle")
    if tags.album:
        _text(creation, "Title", tags.album, type="albumTitle")
    if tags.artist:
        creator = SubElement(creation, "Creator")
        SubElement(creator, "Role", href=_PERFORMER)
        _text(_typed(creator, "Agent", "PersonGroupType"), "Name", tags.artist)


def _add_place(information: Element, song: Path, offset_s: float) -> None:
    locator = _typed(SubElement(information, "RelatedMaterial"), "MediaLocator", "TemporalSegmentLocatorType")
    _text(locator, "MediaUri", _uri(song))
    # A count of units, because a MediaTimePoint cannot be negative.
    time = SubElement(locator, "MediaTime")
    _text(time, "MediaRelIncrTimePoint", str(round(offset_s * 1000)), mediaTimeUnit=_MILLISECOND)


def _typed(parent: Element, name: str, schema_type: str) -> Element:
    return SubElement(parent, name, {"xsi:type": schema_type})


def _text(parent: Element, name: str, text: str, **attributes: str) -> None:
    SubElement(parent, name, attributes).text = _NOT_XML.sub("\ufffd", text)


def _uri(path: Path) -> str:
    """Percent-encodes the name's own bytes, so one that is not UTF-8 survives."""
    return path.absolute().as_uri()
