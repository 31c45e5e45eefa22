"""Cuts the climaxes of many songs: a clip for each, or one file for all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from analysis.errors import FileError
from analysis.span import Span
from player.export.clips import ClipOptions, choose_span, write_clip
from player.export.formats import FORMATS
from player.export.medley import Medley, Piece, cut_piece
from player.export.names import ClipNames, digest, owner_of
from player.export.tagging import Signature, signature_of
from player.files.locations import absolute
from player.files.stamps import stamp_of
from player.jobs.analyse import MarksOf, analyse_files, with_marks
from player.jobs.runner import Runner, Ticket
from player.library.caches.results import ResultStore

_CLIP_VERSION = 1  # raise it when the same options give another clip, so that batches cut theirs again


@dataclass(frozen=True)
class Preview:
    path: Path
    output: Path
    span: Span  # within the song
    offset: float = 0.0  # where it starts within the output; not 0 only in a joined file


def write_previews(
    files: Iterable[Path | FileError],
    out_folder: Path,
    options: ClipOptions,
    store: ResultStore,
    runner: Runner,
    marks_of: MarksOf,
) -> Iterator[Preview | FileError]:
    """Yield one outcome for each song, in order. A clip that is there and up to date is left alone."""
    out_folder = absolute(out_folder)
    names = ClipNames(out_folder, FORMATS[options.format].suffix)
    songs = _without_clips(files, out_folder)

    def tickets() -> Iterator[tuple[Preview | FileError, Ticket[None]]]:
        for chosen in _spans(songs, options, store, runner, marks_of):
            if isinstance(chosen, FileError):
                yield chosen, Ticket.done(None)
                continue
            path, span = chosen
            recipe = digest(_CLIP_VERSION, stamp_of(path), float(span.start), float(span.end), options)
            signature = Signature(owner_of(path), recipe)
            output, found = names.claim(path, signature.owner)
            task = partial(write_clip, span=span, output=output, options=options, signature=signature)
            yield (
                Preview(path, output, span),
                Ticket.done(None) if found == signature else runner.submit(task, path),
            )

    for outcome, failure in runner.in_order(tickets()):
        if isinstance(outcome, Preview):
            names.release(outcome.output)
        yield _blamed_on(outcome.path, failure) if failure else outcome


def join_previews(
    files: Iterable[Path | FileError],
    output: Path,
    options: ClipOptions,
    store: ResultStore,
    runner: Runner,
    marks_of: MarksOf,
) -> Iterator[Preview | FileError]:
    """Yield one outcome for each song as it is added, and then an error for `output` if that fails.

    The file and its cue sheet appear when the iterator is exhausted. Closing it early leaves nothing.
    """
    output = absolute(output)
    songs = _without_clips(files, output.parent)

    def tickets() -> Iterator[tuple[tuple[Path, Span] | FileError, Ticket[Piece]]]:
        for chosen in _spans(songs, options, store, runner, marks_of):
            if isinstance(chosen, FileError):
                yield chosen, Ticket.done(chosen)
            else:
                yield chosen, runner.submit(partial(cut_piece, span=chosen[1], options=options), chosen[0])

    try:
        with closing(Medley(output, options)) as medley:
            for chosen, piece in runner.in_order(tickets()):
                if isinstance(piece, FileError):
                    yield piece
                elif not isinstance(chosen, FileError):
                    yield Preview(chosen[0], output, chosen[1], medley.add(piece))
            medley.finish()
    except FileError as error:
        yield error


def _without_clips(files: Iterable[Path | FileError], out_folder: Path) -> Iterator[Path | FileError]:
    """The output folder may lie within a folder that is being searched, and may hold songs too."""
    real_folder = Path(os.path.realpath(out_folder))
    for file in files:
        if isinstance(file, FileError) or not (
            Path(os.path.realpath(file)).parent == real_folder and signature_of(file)
        ):
            yield file


def _spans(
    files: Iterable[Path | FileError],
    options: ClipOptions,
    store: ResultStore,
    runner: Runner,
    marks_of: MarksOf,
) -> Iterator[tuple[Path, Span] | FileError]:
    for song in analyse_files(files, store, runner):
        if isinstance(song, FileError):
            yield song
            continue
        analysis = with_marks(song, marks_of(song.sound)).analysis
        if analysis.structure.climax is None:
            yield FileError(song.path, "it is silent, so it has no climax")
        else:
            yield song.path, choose_span(analysis, options.seconds)


def _blamed_on(song: Path, failure: FileError) -> FileError:
    """Each outcome names its song, even when it was the output that failed."""
    return failure if failure.path == song else FileError(song, f"cannot write {failure}")
