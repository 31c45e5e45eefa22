"""Songs that are heard for a while in place of the queue, which waits where it was."""

from dataclasses import dataclass

from player.playback.queue.play_queue import PlayQueue


@dataclass
class Audition:
    songs: PlayQueue
    position_s: float  # in the queue's current song
    was_playing: bool
