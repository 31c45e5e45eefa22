"""The analysis of the song that is playing, with the next one prepared ahead."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal

from analysis.errors import FileError
from analysis.song import Progress, SongAnalysis
from analysis.structure.types import Structure
from player.jobs.analyse import Analysed, MarksOf, with_marks
from player.jobs.analyst import Analyst, Request
from player.library.caches.results import ResultStore
from player.web.songs import WebSongs


class SongAnalyser(QObject):
    changed = Signal()  # `song` is another one, or None
    analysed = Signal(object)  # an Analysed, of the playing song or of a coming one
    progressed = Signal(float)
    failed = Signal(object)  # FileError
    _progress_arrived = Signal(object, float)
    _outcome_arrived = Signal(object, object, object)

    def __init__(
        self,
        store: ResultStore,
        method: str,
        marks_of: MarksOf = lambda sound: None,
        web: WebSongs | None = None,
    ) -> None:
        """`marks_of` is called in the background."""
        super().__init__()
        self.store = store
        self.web = web or WebSongs(store.home)
        self.method = method
        self.marks_of = marks_of
        self.song: Analysed | None = None  # with the user's marks
        self._unmarked: Analysed | None = None
        self.busy = False
        self._left_alone: Path | None = None
        self._provided: SongAnalysis | None = None
        self._path: Path | None = None
        self._upcoming: tuple[Path, ...] = ()
        self._progress_arrived.connect(self._take_progress, Qt.ConnectionType.QueuedConnection)
        self._outcome_arrived.connect(self._take_outcome, Qt.ConnectionType.QueuedConnection)
        self._analyst = Analyst(store, self._progress_arrived.emit, self._send_outcome, self.web.fetch)

    @property
    def analysis(self) -> SongAnalysis | None:
        return self.song.analysis if self.song else self._provided

    def follow(self, path: Path | None, *upcoming: Path) -> None:
        self._path, self.song, self.busy = path, None, path not in (None, self._left_alone)
        self._provided = None
        self.prepare(*upcoming)
        self.changed.emit()

    def prepare(self, *upcoming: Path) -> None:
        self._upcoming = upcoming
        paths = (self._path if self.busy else None, *upcoming)
        self._analyst.want(
            [Request(path, self.method) for path in paths if path and path != self._left_alone]
        )

    def analyse_now(self, path: Path, progress: Progress) -> Analysed | FileError:
        """For a background thread. The result has the user's marks."""
        song = self._analyst.analyse(Request(path, self.method), progress)
        return song if isinstance(song, FileError) else with_marks(song, self.marks_of(song.sound))

    def leave_alone(self, path: Path) -> None:
        """This file is not one song. What is known of the part that is playing comes through `provide`."""
        before, self._left_alone = self._left_alone, path
        if self._path in (path, before):
            self.follow(self._path, *self._upcoming)

    def provide(self, analysis: SongAnalysis | None) -> None:
        """None means that one is on its way."""
        self._provided, self.busy = analysis, analysis is None
        self.changed.emit()

    def set_method(self, method: str) -> None:
        before, self.method = self.method, method
        if method != before and not self._provided:
            self.follow(self._path, *self._upcoming)

    def show_marks(self, marks: Structure | None) -> None:
        if self.song and self._unmarked:
            self.song = with_marks(self._unmarked, marks)
            self.changed.emit()

    def close(self) -> None:
        self.busy = False
        self._analyst.close()
        self.web.close()

    def _send_outcome(self, request: Request, outcome: Analysed | FileError) -> None:
        marks = self.marks_of(outcome.sound) if isinstance(outcome, Analysed) else None
        self._outcome_arrived.emit(request, outcome, marks)

    def _is_awaited(self, request: Request) -> bool:
        return self.busy and (request.path, request.method) == (self._path, self.method)

    def _take_progress(self, request: Request, fraction: float) -> None:
        if self._is_awaited(request):
            self.progressed.emit(fraction)

    def _take_outcome(self, request: Request, outcome: Analysed | FileError, marks: Structure | None) -> None:
        if isinstance(outcome, Analysed):
            self.analysed.emit(outcome)
        if not self._is_awaited(request):
            return
        self.busy = False
        if isinstance(outcome, FileError):
            self.failed.emit(self.web.named(outcome))
        else:
            self.song, self._unmarked = with_marks(outcome, marks), outcome
        self.changed.emit()
