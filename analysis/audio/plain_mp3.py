"""Quick ways through an undamaged MP3, which spare the Python around each of its thousands of frames."""

import gc
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import cast

import av
import av.filter
from av.container import InputContainer

_TAIL_BYTES = 1 << 16
_FEWEST_REGULAR = 32  # frames: a parser that was out of step has long since found the true ones
_LARGEST_FRAME_BYTES = 1441


class NotPlain(Exception):
    """The rest needs the careful decoder: the file is damaged, or changes its rate or channels."""


def long_frames(url: str, samples: int) -> Iterator[av.AudioFrame]:
    """Yield what decoding the file's packets gives, `samples` at a time. Raises NotPlain."""
    graph, failures = av.filter.Graph(), 0
    try:
        _connect(graph, url, samples)
        while True:
            try:
                yield cast("av.AudioFrame", graph.pull())
                failures = 0
            except av.InvalidDataError:
                # One lost frame, as at the end of many files, is too short a gap for anyone to fill.
                if (failures := failures + 1) > 1:
                    raise
    except av.EOFError:
        return
    except (av.FFmpegError, ValueError) as error:  # ValueError: no such filter, or a name that is not UTF-8
        error.__traceback__ = None  # it would keep the graph alive
        raise NotPlain from error
    finally:
        del graph
        gc.collect()  # a graph and its filters refer to each other, and nothing else closes its file


def _connect(graph: av.filter.Graph, url: str, samples: int) -> None:
    graph.threads = 1  # a thread would not survive a fork
    graph.link_nodes(
        graph.add("amovie", filename=url, format_name="mp3", dec_threads="1"),
        graph.add("anull"),  # or each small frame would be given a buffer the size of a long one
        graph.add("asetnsamples", f"n={samples}:p=0"),
        graph.add("abuffersink"),
    )
    graph.configure()


def packet_bytes(path: Path, container: InputContainer) -> range | None:
    """Where in the file all of its packets but the last lie; None if only reading them all can tell.

    FFmpeg drops nothing between an MP3's first packet and its last, not even junk, so its ends are enough.
    """
    if (tail_start := (container.size or 0) - _TAIL_BYTES) < _TAIL_BYTES:
        return None
    with suppress(av.FFmpegError, IndexError, OSError, StopIteration), path.open("rb") as file:
        with _open_from(container.name, 0) as whole:
            first = next(whole.demux(audio=0))
        with _open_from(container.name, tail_start) as end:
            tail = [packet for packet in end.demux(audio=0) if packet.size]
        regular = tail[-_FEWEST_REGULAR - 1 : -1]
        if (
            len(regular) < _FEWEST_REGULAR
            or first.pos is None
            or tail[-1].pos is None
            or first.pos > tail_start
        ):
            return None
        for packet in (first, *regular, tail[-1]):
            file.seek(packet.pos or 0)
            if file.read(packet.size) != bytes(packet):
                return None
        if all(each.size <= _LARGEST_FRAME_BYTES and bytes(each)[0] == 0xFF for each in regular):
            return range(first.pos, tail[-1].pos)
    return None


def _open_from(url: str, position: int) -> InputContainer:
    options = {"protocol_whitelist": "file", "skip_initial_bytes": str(position)}
    return av.open(url, format="mp3", metadata_errors="replace", container_options=options)
