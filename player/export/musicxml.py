"""A tune as a MusicXML score."""

from itertools import groupby
from pathlib import Path
from statistics import median
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from analysis.errors import FileError
from analysis.message import Message
from analysis.singing.key import Key, find_key
from analysis.singing.tune import Tune
from player.export.notation import TICKS, Metre, Symbol, lay_out
from player.files.outputs import write_output
from player.text import readable

_SIGNS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_BASS_CLEF_BELOW = 58  # MIDI


def write_musicxml(path: Path, tune: Tune, title: str) -> None:
    if not tune.rhythm.metre or not tune.rhythm.written:
        raise FileError(path, Message("a score needs bars, and none were found. {cause}", cause=tune.remark))
    write_output(path, musicxml_of(tune, title))


def musicxml_of(tune: Tune, title: str) -> bytes:
    """The tune must have a metre."""
    metre, key = Metre.of(tune.rhythm.metre or ""), find_key(tune.take.notes) or Key(0, "major")
    score = Element("score-partwise", version="4.0")
    _add(_add(score, "work"), "work-title", readable(title).replace("\ufffe", "").replace("\uffff", ""))
    _add(
        _add(_add(score, "part-list"), "score-part", id="P1"), "part-name", "Voice", **{"print-object": "no"}
    )
    part, bars = _add(score, "part", id="P1"), lay_out(tune, metre)
    has_pickup = bars[0][0].start % metre.bar_ticks != 0
    for index, symbols in enumerate(bars):
        measure = _add(part, "measure", number=str(index + (not has_pickup)))
        if index == 0:
            measure.attrib |= {"implicit": "yes"} if has_pickup else {}
            _add_heading(measure, tune, metre, key)
        _add_bar(measure, symbols, metre, key)
    _add(_add(measure, "barline", location="right"), "bar-style", "light-heavy")
    indent(score)
    return bytes(tostring(score, "UTF-8", xml_declaration=True))


def _add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    element.text = None if text is None else str(text)
    return element


def _add_each(parent: Element, tag: str, children: dict[str, object]) -> None:
    element = _add(parent, tag)
    for name, text in children.items():
        _add(element, name, text)


def _add_heading(measure: Element, tune: Tune, metre: Metre, key: Key) -> None:
    attributes = _add(measure, "attributes")
    _add(attributes, "divisions", TICKS)
    _add_each(attributes, "key", {"fifths": key.fifths, "mode": key.mode})
    _add_each(attributes, "time", {"beats": metre.beats, "beat-type": metre.unit})
    is_low = median(note.pitch for note in tune.take.notes) < _BASS_CLEF_BELOW
    _add_each(attributes, "clef", {"sign": "F", "line": 4} if is_low else {"sign": "G", "line": 2})
    if tempo := tune.rhythm.tempo:
        direction = _add(measure, "direction", placement="above")
        dot: dict[str, object] = {"beat-unit-dot": None} if metre.beat_ticks != TICKS else {}
        _add_each(
            _add(direction, "direction-type"),
            "metronome",
            {"beat-unit": "quarter", **dot, "per-minute": round(tempo)},
        )
        _add(direction, "sound", tempo=f"{tempo * metre.beat_ticks / TICKS:.1f}")


def _add_bar(measure: Element, symbols: list[Symbol], metre: Metre, key: Key) -> None:
    # Seven fifths from the signature's flattest note make its scale.
    signature = {
        key.spell(7 * (key.fifths + step) % 12)[0]: (key.fifths + step + 1) // 7 for step in range(-1, 6)
    }
    in_force: dict[tuple[str, int], int] = {}
    beams = _beams(symbols, metre)
    for symbol in symbols:
        note, sign = _add(measure, "note"), None
        if symbol.pitch is None:
            _add(note, "rest")
        else:
            letter, alter, octave = key.spell(symbol.pitch)
            _add_each(note, "pitch", {"step": letter, "alter": alter, "octave": octave})
            if not symbol.tied_from and in_force.get((letter, octave), signature[letter]) != alter:
                sign, in_force[letter, octave] = _SIGNS[alter], alter
        _add(note, "duration", symbol.ticks)
        ties = ["stop"] * symbol.tied_from + ["start"] * symbol.tied_on
        for tie in ties:
            _add(note, "tie", type=tie)
        _add(note, "type", symbol.name)
        for tag, text in [("dot", None)] * symbol.dots + [("accidental", sign)] * bool(sign):
            _add(note, tag, text)
        if symbol.is_triplet:
            _add_each(note, "time-modification", {"actual-notes": 3, "normal-notes": 2})
        if symbol in beams:
            _add(note, "beam", beams[symbol], number="1")
        _add_notations(note, symbol, ties, metre)


def _add_notations(note: Element, symbol: Symbol, ties: list[str], metre: Metre) -> None:
    marks = [("tied", tie) for tie in ties]
    for kind, edge in (("start", symbol.start), ("stop", symbol.start + symbol.ticks)):
        marks += [("tuplet", kind)] * (symbol.is_triplet and edge % metre.unit_ticks == 0)
    if marks:
        notations = _add(note, "notations")
        for tag, kind in marks:
            _add(notations, tag, type=kind)


def _beams(symbols: list[Symbol], metre: Metre) -> dict[Symbol, str]:
    """Short notes within one beat are beamed together."""

    def beat_of(symbol: Symbol) -> int | None:
        is_short = symbol.pitch is not None and symbol.name in ("eighth", "16th", "32nd")
        return symbol.start // metre.beat_ticks if is_short else None

    beams: dict[Symbol, str] = {}
    for beat, members in groupby(symbols, beat_of):
        if beat is not None and len(run := list(members)) > 1:
            beams |= dict.fromkeys(run, "continue") | {run[0]: "begin", run[-1]: "end"}
    return beams
