"""Exports clips from the window, in the background."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from analysis.errors import FileError
from analysis.loudness import loudness_of
from analysis.span import Span
from player.export.clips import ClipOptions, write_clip
from player.export.formats import FORMATS
from player.jobs.preview import Preview, join_previews, write_previews
from player.jobs.runner import ProcessRunner
from player.playback.passage import Passage, gain_towards
from player.playback.skim import Skim
from player.ui import dialogs
from player.ui.actions import Actions, on
from player.ui.browse.page import Context
from player.ui.language import songs, tr

_PLAYHEAD_MS = 33


class Exporting(QObject):
    told = Signal(str)

    def __init__(self, window: QWidget, context: Context, skim: Skim, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._context, self._skim = window, context, skim
        self._transport, self._client = context.transport, context.client
        self._writer, self._meter = context.client.reader(), context.client.reader()
        self._action = actions.export_clip
        context.row_commands[tr("Export Clips…")] = self.ask_for_many
        on(self._action, self.ask_for_one)
        self._transport.analyser.changed.connect(self._enable)
        self._enable()

    def ask_for_one(self) -> None:
        from player.ui.export.dialog import ExportDialog  # brings pyqtgraph

        song, entry = self._transport.analyser.song, self._transport.current
        if song is None or entry is None:
            return
        place = (self._transport.position_s, self._transport.passage, self._transport.is_playing)
        self._transport.pause()
        dialog = ExportDialog(self._window, self._context.theme, song.analysis, entry.shown_tags.title)
        clip_map = dialog.map
        assert clip_map
        playhead = QTimer(dialog, interval=_PLAYHEAD_MS)
        playhead.timeout.connect(lambda: clip_map.show_position(self._transport.position_s))
        playhead.start()

        def ask_where() -> None:
            save = partial(self.save_clip, song.path, clip_map.span, options := dialog.options)
            dialogs.ask_where_to_save(
                self._window,
                tr("Save the Clip"),
                f"{song.path.stem} (clip)",
                FORMATS[options.format].suffix,
                save,
            )

        dialog.listen_requested.connect(lambda: self._listen(song.path, clip_map.span, dialog.options))
        dialog.finished.connect(lambda: self._go_back(*place) if self._transport.current is entry else None)
        dialog.accepted.connect(ask_where)
        dialogs.show(dialog)

    def ask_for_many(self, paths: list[Path]) -> None:
        from player.ui.export.dialog import ExportDialog

        title = tr("The climax of {songs}", songs=songs(len(paths)))
        dialog = ExportDialog(self._window, self._context.theme, None, title)

        def ask_where() -> None:
            join, options = dialog.join.isChecked(), dialog.options
            save = partial(self.save_clips, paths, options, join)
            if join:
                dialogs.ask_where_to_save(
                    self._window, tr("Save the Medley"), tr("Climaxes"), FORMATS[options.format].suffix, save
                )
            else:
                dialogs.ask_for_folder(self._window, tr("Save the Clips In"), save)

        dialog.accepted.connect(ask_where)
        dialogs.show(dialog)

    def save_clip(self, source: Path, span: Span, options: ClipOptions, output: Path) -> None:
        self._writer.run(
            partial(write_clip, source, span, output, options),
            lambda _: self.told.emit(tr("Saved {file}", file=output)),
        )

    def save_clips(self, paths: list[Path], options: ClipOptions, join: bool, output: Path) -> None:
        def write() -> int:
            cut = join_previews if join else write_previews
            with ProcessRunner() as runner:
                outcomes = cut(
                    self._client.web.fetched(paths, self._writer.stop_if_cancelled),
                    output,
                    options,
                    self._client.store,
                    runner,
                    self._client.marks_of,
                )
                return self._report(outcomes, len(paths))

        self._writer.run(
            write,
            lambda saved: self.told.emit(
                tr("Saved {done:,} of {total:,} in {file}", done=saved, total=len(paths), file=output)
            ),
        )

    def _report(self, outcomes: Iterator[Preview | FileError], total: int) -> int:
        saved = 0
        for done, outcome in enumerate(outcomes, 1):
            self._writer.stop_if_cancelled()
            if isinstance(outcome, FileError):
                self._client.problem.emit(self._client.web.named(outcome))
            saved += isinstance(outcome, Preview)
            self.told.emit(tr("Cutting clips: {done:,} of {total:,}", done=done, total=total))
        return saved

    def _listen(self, path: Path, span: Span, options: ClipOptions) -> None:
        """Play the clip at the loudness it will have, or stop if it is playing."""
        target = options.loudness_lufs
        if self._transport.is_playing:
            self._stop_listening()
        else:
            self._meter.replace(
                lambda: 1.0 if target is None else gain_towards(target, *loudness_of(path, span)),
                lambda gain: self._skim.play(Passage((span,), gain)),
            )

    def _stop_listening(self) -> None:
        self._meter.cancel()
        self._transport.pause()
        self._transport.set_passage(None)

    def _go_back(self, position_s: float, passage: Passage | None, was_playing: bool) -> None:
        self._stop_listening()
        self._transport.seek(position_s)
        self._transport.set_passage(passage)
        if was_playing:
            self._transport.play()

    def _enable(self) -> None:
        song = self._transport.analyser.song
        self._action.setEnabled(bool(song and song.analysis.structure.climax))
