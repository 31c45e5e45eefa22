"""How much the network may be asked for, and how long it may take. See docs/web.md."""

from analysis.message import Message

LARGEST_SONG_BYTES = 10**9
LARGEST_DOCUMENT_BYTES = 8 << 20  # a list, a feed or a page
LARGEST_COVER_BYTES = 8 << 20
MOST_SONGS = 5000  # at one address
DEEPEST_LIST = 4
MOST_REDIRECTS = 10
MOST_CONNECTIONS = 2  # to one host
SILENCE_S = 20.0
LONGEST_WAIT_S = 30.0  # a Retry-After beyond this fails the address until then

LIVE = "it is a live stream, which has no end; record it, and open the recording under Radio"
IN_PIECES = "it is streamed only in pieces (HLS or DASH), which the player cannot fetch"
TOO_LARGE = "it is larger than 1 GB"
TOO_MANY = Message("it has more than {count} entries", count=f"{MOST_SONGS:,}")
