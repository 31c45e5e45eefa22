"""Says so when a recording is not one voice singing. In doubt it says nothing."""

from collections.abc import Sequence

import numpy as np

from analysis.singing.pitch import HOP_S, PitchTrack
from analysis.singing.types import Note

SILENT = "The recording is silent."
NO_VOICE = "No singing can be heard in the recording."
SPEECH = "This sounds like speech rather than singing, since hardly a pitch is held."
BAND = "This sounds like a band or several sounds at once rather than one voice alone."

_LOUD_DB = -12  # against the take's loud frames
_LEAST_VOICED = 0.75  # the share of loud frames with one pitch; a voice alone has over 0.9
_LEAST_VOICED_WITH_PAUSES = 0.6
_CHORD_ROOT_MIDI, _CHORD_CLARITY = 44, 0.85  # a chord passes for one low pitch, but an unclear one
_DIGITAL_SILENCE_DB = -80
_PAUSE_DB = -18  # a voice alone falls below this between words, and a band does not
_HELD_S, _HELD_SEMITONES = 0.25, 0.5
_LEAST_HELD = 0.2  # the share of voiced time spent holding a pitch
_LEAST_ON_PITCH = 0.66  # the same for notes of any length: quick singing holds nothing, but is on pitch
_GLIDE_FRAMES, _LEAST_GLIDE = 6, 0.5  # speech moves by this many semitones in this time, at the median
_LONG_NOTE_S = 0.3  # of the note that an average moment lies in; syllables of speech are shorter


def remark_on(track: PitchTrack, notes: Sequence[Note]) -> str:
    if not notes:
        return NO_VOICE
    loud = track.level_db > _LOUD_DB
    voiced_share = np.isfinite(track.midi[loud]).mean()
    pauses = np.percentile(track.level_db[track.level_db > _DIGITAL_SILENCE_DB], 5) < _PAUSE_DB
    chords = np.nanmedian(track.midi) < _CHORD_ROOT_MIDI and np.median(track.clarity[loud]) < _CHORD_CLARITY
    if not pauses and (voiced_share < _LEAST_VOICED or chords):
        return BAND
    if _is_spoken(track, notes):
        return SPEECH
    return BAND if voiced_share < _LEAST_VOICED_WITH_PAUSES else ""


def _is_spoken(track: PitchTrack, notes: Sequence[Note]) -> bool:
    lengths = np.array([note.end - note.start for note in notes])
    curves = (track.midi[round(note.start / HOP_S) : round(note.end / HOP_S)] - note.pitch for note in notes)
    on_pitch = np.array([np.sum(np.abs(curve) < _HELD_SEMITONES) for curve in curves])
    shares = on_pitch / np.isfinite(track.midi).sum()
    glides = np.abs(track.midi[_GLIDE_FRAMES:] - track.midi[:-_GLIDE_FRAMES])
    glides = glides[np.isfinite(glides)]
    return bool(
        len(glides)
        and shares[lengths >= _HELD_S].sum() < _LEAST_HELD
        and shares.sum() < _LEAST_ON_PITCH
        and np.median(glides) > _LEAST_GLIDE
        and np.average(lengths, weights=lengths) < _LONG_NOTE_S
    )
