"""A tune as a standard MIDI file."""

import io
from pathlib import Path

import mido

from analysis.singing.key import find_key, meant_pitches
from analysis.singing.tune import Tune
from player.export.notation import TICKS, Metre, written_notes
from player.files.outputs import write_output

_RESOLUTION = 480  # MIDI's ticks in a quarter note
_UNMEASURED_BPM = 120
_VOICE = 53  # General MIDI's "Voice Oohs", from 0


def write_midi(path: Path, tune: Tune) -> None:
    """In strict time, with a pickup at the end of an otherwise empty bar. With no metre, as it was sung."""
    rhythm, track = tune.rhythm, mido.MidiTrack()
    if rhythm.metre and rhythm.tempo and rhythm.written:
        metre, written = Metre.of(rhythm.metre), written_notes(tune)
        origin, scale = written[0][0] // metre.bar_ticks * metre.bar_ticks, _RESOLUTION // TICKS
        notes = [((start - origin) * scale, (end - origin) * scale, pitch) for start, end, pitch in written]
        track.append(mido.MetaMessage("time_signature", numerator=metre.beats, denominator=metre.unit))
        quarters_a_minute = rhythm.tempo * metre.beat_ticks / TICKS
    else:
        quarters_a_minute, scale = _UNMEASURED_BPM, _RESOLUTION * _UNMEASURED_BPM // 60
        sung = zip(tune.take.notes, meant_pitches(tune.take.notes), strict=True)
        notes = [(round(note.start * scale), round(note.end * scale), pitch) for note, pitch in sung]
    track.append(mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(quarters_a_minute)))
    if key := find_key(tune.take.notes):
        track.append(
            mido.MetaMessage("key_signature", key=key.name.replace(" major", "").replace(" minor", "m"))
        )
    track.append(mido.Message("program_change", program=_VOICE))
    events = [
        event for start, end, pitch in notes for event in ((start, 1, pitch), (max(end, start + 1), 0, pitch))
    ]
    reached = 0
    for tick, is_on, pitch in sorted(events):
        track.append(
            mido.Message("note_on" if is_on else "note_off", note=pitch, velocity=80, time=tick - reached)
        )
        reached = tick
    mido.MidiFile(type=0, ticks_per_beat=_RESOLUTION, tracks=[track]).save(file=(content := io.BytesIO()))
    write_output(path, content.getvalue())
