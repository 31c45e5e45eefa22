"""Plays only passages: the climax of each of many songs, every chorus of one song, or a clip."""

from collections import OrderedDict
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from analysis.errors import FileError
from analysis.loudness import loudness_of
from analysis.song import Progress
from analysis.span import Span
from player.background import Background
from player.export.clips import choose_span
from player.playback.navigation import playing_section
from player.playback.passage import PASSAGE_FADE_S, Passage, gain_towards
from player.playback.queue.play_queue import Entry
from player.playback.transport import Transport

WHOLE_CHORUS = 0

_TARGET_LUFS = -16.0  # low enough that most choruses reach it without clipping
_CHECK_MS = 20
_ARRIVED_S = 0.2
_GAINS_KEPT = 8


class Skim(QObject):
    def __init__(self, transport: Transport, seconds: int) -> None:
        super().__init__(transport)
        self.seconds = seconds  # of each climax, or WHOLE_CHORUS
        self._transport = transport
        # The next song's is worked out ahead.
        self._gains: OrderedDict[tuple[str, Span], float] = OrderedDict()
        self._timer = QTimer(self, interval=_CHECK_MS)
        self._timer.timeout.connect(self._move_on)
        transport.passage_changed.connect(self._follow_passage)
        transport.jumped.connect(self._follow_jump)
        self._late = Background(self)  # finds the climax of a song that began to play as it arrived
        transport.track_opened.connect(self._catch_up)
        transport.track_changed.connect(self._late.cancel)

    @property
    def is_on(self) -> bool:
        return self._transport.passage_of is not None

    def start(self, entries: list[Entry], first: int = 0) -> None:
        """It is an audition, and ends as any does."""
        self._transport.start_audition(entries, first, passage_of=self._climax_passage)

    def play_from_the_top(self) -> None:
        """This one song is played whole."""
        self._late.cancel()
        self._transport.set_passage(None)
        self._transport.play_from(0.0)

    def play_every_chorus(self) -> None:
        analysis = self._transport.analyser.analysis
        if analysis and analysis.structure.climax:
            spans = analysis.structure.choruses or (analysis.structure.climax,)
            self.play(Passage(spans, self._transport.track_gain, then_next_track=self.is_on))

    def play(self, passage: Passage) -> None:
        self._transport.play_from(passage.spans[0].start)
        self._transport.set_passage(passage)

    def _climax_passage(self, path: Path, progress: Progress) -> Passage | None:
        """Runs in the background. A song that cannot be analysed, or is silent, is played as it is."""
        song = self._transport.analyser.analyse_now(path, progress)
        if isinstance(song, FileError):
            return None
        analysis = song.analysis
        if (span := analysis.structure.climax) is None:
            return None
        if self.seconds != WHOLE_CHORUS and not analysis.structure.is_excerpt:
            span = choose_span(analysis, self.seconds)
        if (gain := self._gains.get((song.sound, span))) is None:
            try:
                gain = gain_towards(_TARGET_LUFS, *loudness_of(path, span, on_two_speakers=True))
            except FileError:
                gain = 1.0
            self._gains[song.sound, span] = gain
            if len(self._gains) > _GAINS_KEPT:
                self._gains.popitem(last=False)
        return Passage((span,), gain, then_next_track=True)

    def _follow_passage(self) -> None:
        if self._transport.passage:
            self._timer.start()
        else:
            self._timer.stop()

    def _catch_up(self) -> None:
        def enter(passage: Passage | None) -> None:
            if passage:
                self._transport.seek(passage.spans[0].start, fade_s=PASSAGE_FADE_S)
                self._transport.set_passage(passage)

        if self.is_on and not self._transport.passage and (entry := self._transport.current):
            self._late.replace(partial(self._climax_passage, entry.path, self._late.stop_if_cancelled), enter)

    def _follow_jump(self, position_s: float) -> None:
        """A skim goes on from wherever the listener goes. Any other passage gives way to the whole song."""
        passage, analysis = self._transport.passage, self._transport.analyser.analysis
        if not passage:
            return
        is_within = any(span.start - _ARRIVED_S <= position_s < span.end for span in passage.spans)
        if passage.then_next_track and not (is_within and passage.spans[1:]):
            length = passage.spans[0].length
            if (
                analysis
                and self.seconds == WHOLE_CHORUS
                and (section := playing_section(analysis.structure, position_s))
            ):
                length = section.end - position_s
            self._transport.set_passage(replace(passage, spans=(Span(position_s, position_s + length),)))
        elif not is_within:
            self._transport.set_passage(None)

    def _move_on(self) -> None:
        transport, passage = self._transport, self._transport.passage
        if passage is None or not transport.is_playing:
            return
        position_s = transport.position_s
        ahead = [
            span for span in passage.spans if position_s < span.end - min(PASSAGE_FADE_S, span.length / 2)
        ]
        if ahead:
            if position_s < ahead[0].start - _ARRIVED_S:
                transport.seek(ahead[0].start, fade_s=PASSAGE_FADE_S)
        elif passage.then_next_track:
            if not transport.lookahead.is_waiting:  # until then this song plays on, so there is no silence
                transport.next_track()
        elif transport.audition:
            transport.pause()
            transport.set_passage(None)
        else:
            transport.stop()
