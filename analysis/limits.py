"""How long a recording may be for each kind of work, and how large its tags. See docs/limits.md."""

from typing import NamedTuple


class Limit(NamedTuple):
    seconds: float
    cause: str  # shown for a longer file


# A song's analysis holds all of its features at once: at the limit, about a gigabyte.
SONG = Limit(4 * 3600, "it is over 4 hours long, too long to analyse as a song; try Radio")
RADIO = Limit(48 * 3600, "it is over 48 hours long, too long for one broadcast; cut it into days")
SINGING = Limit(30 * 60, "it is over 30 minutes long, too long for one sung tune")

LARGEST_COVER_BYTES = 128 << 20
LONGEST_TAG = 2000  # characters, or bytes while the code page is unknown
