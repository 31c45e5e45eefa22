"""Fades each song into the next, unless the two were made to follow each other."""

from PySide6.QtCore import QObject, QTimer

from analysis.parts import part_at
from player.library.search import fold
from player.playback.jumps import Jumps
from player.playback.queue.play_queue import Entry
from player.playback.transport import Transport

_CHECK_MS = 200
_SHORTEST_S = 0.5  # with less of the song left, the next is simply joined on
_LARGEST_SHARE = 1 / 3  # of either song


class Crossfade(QObject):
    def __init__(self, transport: Transport, jumps: Jumps, seconds: int) -> None:
        super().__init__(transport)
        self._transport, self._jumps = transport, jumps
        self._timer = QTimer(self, interval=_CHECK_MS)
        self._timer.timeout.connect(self._cross_if_due)
        transport.engine.state_changed.connect(lambda: self.set_seconds(self.seconds))
        self.set_seconds(seconds)

    def set_seconds(self, seconds: int) -> None:
        """0 is off."""
        self.seconds = seconds
        if seconds and self._transport.is_playing:
            self._timer.start()
        else:
            self._timer.stop()

    def _cross_if_due(self) -> None:
        transport, analysis = self._transport, self._transport.analyser.analysis
        current, following = transport.current, transport.joining
        if not (current and following) or following is current or self._jumps.loop:
            return
        # A fade over the silence at a file's end would be no fade.
        end_s = analysis.music.end if analysis and analysis.music else transport.duration_s
        shorter_s = min(end_s, following.shown_tags.duration or end_s)
        left_s = end_s - transport.position_s
        is_due = _SHORTEST_S < left_s <= min(self.seconds, _LARGEST_SHARE * shorter_s)
        if is_due and not follows_on_album(current, following):
            transport.engine.cross_to_next(left_s)


def follows_on_album(first: Entry, second: Entry) -> bool:
    """Where the numbers cannot tell, two tracks of one album are taken to be consecutive."""
    one, other = first.shown_tags, second.shown_tags
    is_beside = first.path.parent == second.path.parent
    has_one_owner = fold(one.album_artist or one.artist) == fold(other.album_artist or other.artist)
    has_one_name = bool(one.album) and fold(one.album) == fold(other.album)
    if not ((has_one_name and (is_beside or has_one_owner)) or (is_beside and part_at(first.path))):
        return False
    is_next_disc = other.track == 1 and (other.disc == one.disc + 1 or not is_beside)
    return not (one.track and other.track) or other.track == one.track + 1 or is_next_disc
