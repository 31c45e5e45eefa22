"""Web addresses as text. Nothing here reaches the network."""

import re
from pathlib import Path
from urllib.parse import unquote, urljoin

from analysis.errors import FileError

NOT_HTTP = "only http and https addresses are opened"

_HTTP = re.compile(r"\s*https?://", re.IGNORECASE)
_USER = re.compile(r"^(\s*[a-z][a-z0-9+.-]*://)([^/?#]*)@", re.IGNORECASE)
_LONGEST_ADDRESS = 8192


class WebError(FileError):
    """What lies at an address cannot be used."""

    def __init__(self, address: str, cause: str) -> None:
        super().__init__(Path(), cause)
        self.address = without_password(address)
        self.args = (self.address, cause)

    @property
    def name(self) -> str:
        return self.address


def is_http(text: object) -> bool:
    """Whether it is an address of the only kinds that are ever opened."""
    return isinstance(text, str) and bool(_HTTP.match(text))


def without_password(address: str) -> str:
    """The user's name goes too, since that is where some servers put a secret."""
    return _USER.sub(r"\1", address).strip()


def password_in(address: str) -> tuple[str, str] | None:
    """(user, password)"""
    if match := _USER.match(address):
        user, _, password = match[2].partition(":")
        return unquote(user), unquote(password)
    return None


def joined(base: str, location: object) -> str:
    """The address that a link on the page at `base` leads to. Empty unless that is an HTTP one."""
    if not isinstance(location, str) or not location.strip() or len(location) > _LONGEST_ADDRESS:
        return ""
    try:
        address = urljoin(base, location.strip())
    except ValueError:
        return ""
    return address if is_http(address) else ""


def last_name(address: str) -> str:
    """What an address ends in, such as "song.mp3", or else its host."""
    path = re.split("[?#]", without_password(address))[0]
    return unquote(path.rstrip("/").rpartition("/")[2])


def suffix_of(address: str) -> str:
    return Path(last_name(address).replace("\0", "")).suffix.lower()
