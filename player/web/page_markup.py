"""What a plain page says of its songs, where yt-dlp only numbers them."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from player.files.addresses import joined, suffix_of
from player.files.suffixes import AUDIO_SUFFIXES


@dataclass
class _Player:
    sources: list[str] = field(default_factory=list)
    title: str = ""
    artist: str = ""
    cover: str = ""
    page: str = ""


class PageMarkup(HTMLParser):
    def __init__(self, html: str, address: str) -> None:
        super().__init__()
        self.base = address
        self.players: list[_Player] = []  # one for each <audio>
        self.links: list[_Player] = []  # to audio files
        self._figure: _Player | None = None  # what the open <figure> has said so far
        self._first_in_figure = 0
        self._in_audio = False
        self._titled: _Player | None = None  # its title is the text that is being read
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value for name, value in attrs if value}
        source, link = (joined(self.base, given.get(name)) for name in ("src", "href"))
        if tag == "base":
            self.base = link or self.base
        elif tag == "audio":
            title = given.get("data-title") or given.get("title") or given.get("aria-label", "")
            self.players.append(_Player([source] if source else [], title, given.get("data-artist", "")))
            self._in_audio = True
        elif tag == "source" and self._in_audio and source:
            self.players[-1].sources.append(source)
        elif tag == "a" and suffix_of(link) in AUDIO_SUFFIXES:
            self.links.append(_Player([link]))
            self._titled = self._titled or self.links[-1]
        elif tag == "figure":
            self._figure, self._first_in_figure = _Player(), len(self.players)
        elif self._figure:
            self._titled = self._figure if tag == "figcaption" else self._titled
            self._figure.cover = self._figure.cover or (source if tag == "img" else "")
            self._figure.page = self._figure.page or (link if tag == "a" else "")

    def handle_endtag(self, tag: str) -> None:
        self._in_audio &= tag != "audio"
        if tag == ("figcaption" if self._titled is self._figure else "a"):
            self._titled = None
        if tag == "figure" and (figure := self._figure):
            for player in self.players[self._first_in_figure :]:
                player.title, player.cover, player.page = (
                    player.title or figure.title,
                    figure.cover,
                    figure.page,
                )
            self._figure = self._titled = None

    def handle_data(self, data: str) -> None:
        if self._titled and not self._in_audio:
            self._titled.title += data
