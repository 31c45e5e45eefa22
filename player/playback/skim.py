"""Plays only passages: the climax of each song in the queue, every chorus of one song, or a clip."""

from collections import OrderedDict
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from analysis.errors import FileError
from analysis.loudness import loudness_of
from analysis.song import Progress
from analysis.span import Span
from player.export.clips import choose_span
from player.jobs.analyse import analyse_files, with_marks
from player.jobs.runner import ProcessRunner
from player.playback.passage import PASSAGE_FADE_S, Passage, gain_towards
from player.playback.transport import Transport

WHOLE_CHORUS = 0

_TARGET_LUFS = -16.0  # low enough that most choruses reach it without clipping
_CHECK_MS = 20
_ARRIVED_S = 0.2
_GAINS_KEPT = 8


class Skim(QObject):
    changed = Signal()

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

    @property
    def is_on(self) -> bool:
        return self._transport.passage_of is not None

    def turn_on(self, *, restart: bool = True) -> None:
        """With `restart`, the current song starts again at its climax."""
        self._transport.passage_of = self._climax_passage
        self.changed.emit()
        if restart and (entry := self._transport.queue.current or self._transport.queue.first()):
            self._transport.play_entry(entry)

    def turn_off(self) -> None:
        """The current song plays on from where it is."""
        self._transport.passage_of = None
        self._transport.set_passage(None)
        self.changed.emit()

    def play_from_the_top(self) -> None:
        """This one song is played whole."""
        self._transport.set_passage(None)
        self._transport.play_from(0.0)

    def play_every_chorus(self) -> None:
        analysis = self._transport.analyser.analysis
        if analysis and analysis.structure.climax:
            spans = analysis.structure.choruses or (analysis.structure.climax,)
            self.play(Passage(spans, self._transport.track_gain))

    def play(self, passage: Passage) -> None:
        self._transport.play_from(passage.spans[0].start)
        self._transport.set_passage(passage)

    def _climax_passage(self, path: Path, progress: Progress) -> Passage | None:
        """Runs in the background. A song that cannot be analysed, or is silent, is played as it is."""
        analyser = self._transport.analyser
        with ProcessRunner() as runner:
            runner.relay(progress)
            (song,) = analyse_files([path], analyser.store, runner, method=analyser.method)
        if isinstance(song, FileError):
            return None
        analysis = with_marks(song, analyser.marks_of(song.sound)).analysis
        if (span := analysis.structure.climax) is None:
            return None
        if self.seconds != WHOLE_CHORUS:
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

    def _follow_jump(self, position_s: float) -> None:
        """A listener who goes elsewhere in the song wants to hear it, so it plays on to its end."""
        passage = self._transport.passage
        if passage and not any(span.start - _ARRIVED_S <= position_s < span.end for span in passage.spans):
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
        elif passage.then_next_track and transport.neighbour(1):
            transport.next_track()
        else:
            transport.stop()
