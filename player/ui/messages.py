"""Translates what the layers below the window say. They speak English, which the commands print as it is."""

import re
from functools import cache

from player.ui.language import tr

# A message with nothing filled in needs no entry here, only one in the translation file.
FILLED_IN = (
    "Unknown song, as at {time}",
    "{count} notes",
    "{count} beats a minute",
    "by rule {rule}",
    "There are too few notes to find the bars: it takes at least {count}.",
    "a score needs bars, and none were found. {cause}",
    "There are no audio files in {folder}",
    "{file} was damaged, and has been set aside as {name}.",
    "{file} is from a newer release, so the queue is not kept.",
    "The queue cannot be saved to {file}: {cause}",
    "Cannot play the tune: {cause}",
    "no such file (listed in {file})",
    "{address} is a web address, which is never opened",
    "it has no audio from {start} s to {end} s",
    "it cannot be encoded ({cause})",
    "it is larger than {count} MB",
    "it has more than {count} entries",
    "it is not a playlist in the {name} format",
)
AROUND_AN_ERROR = ("{error} (and {count} more that cannot be played)", "Cannot play {error}")
_MOST_COLONS = 3  # in a cause; any before those belong to the file's name


def tr_message(message: str) -> str:
    """For a sentence, a cause or "FILE: cause". What has no translation stays as it is."""
    for template in AROUND_AN_ERROR:
        if (found := _pattern(template).fullmatch(message)) and _sentence(message) == message:
            return tr(template, **found.groupdict() | {"error": _error(found["error"])})
    return _error(message)


def _error(message: str) -> str:
    parts = message.rsplit(": ", _MOST_COLONS)
    for first in range(len(parts)):
        cause = ": ".join(parts[first:])
        if (translated := _sentence(cause)) != cause:
            return ": ".join([*parts[:first], translated])
    return message


def _sentence(text: str) -> str:
    for template in FILLED_IN:
        if found := _pattern(template).fullmatch(text):
            values = found.groupdict()
            return tr(template, **values | {"cause": tr(values.get("cause", ""))})
    return tr(text)


@cache
def _pattern(template: str) -> re.Pattern[str]:
    def blank(name: re.Match[str]) -> str:
        return f"(?P<{name[1]}>{'[0-9,]+' if name[1] == 'count' else '.*'})"

    return re.compile(re.sub(r"\\\{(\w+)\\\}", blank, re.escape(template)), re.DOTALL)
