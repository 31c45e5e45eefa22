"""Text reduced to what a listener would call the same, for searching and sorting."""

import re
import unicodedata

# Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel points, and characters with no width. The
# marks of kana and of Indic scripts stay: they make another letter.
_IGNORED = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u00ad\u200b-\u200f\ufe00-\ufe0f\ufeff]")
# Unicode gives these no decomposition.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
_PLAIN |= {"’": "'", "‘": "'", "“": '"', "”": '"', "‐": "-", "–": "-", "—": "-"}
_ORNATE = re.compile(f"[{''.join(_PLAIN)}]")
_NUMBER = re.compile("[0-9]+")
_OPENING_MARKS = " \"'([.¡¿"


def fold(text: str) -> str:
    """The same for text that differs only in case, accents, width or Unicode form."""
    if text.isascii():
        return text.lower()
    bare = _IGNORED.sub("", unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold()))
    return unicodedata.normalize("NFC", _ORNATE.sub(lambda match: _PLAIN[match[0]], bare))


def sort_key(text: str) -> str:
    """ "Band 2" comes before "Band 10", and "The Band" is under B."""
    return _NUMBER.sub(_by_size, fold(text).removeprefix("the ").lstrip(_OPENING_MARKS) or text)


def _by_size(number: re.Match[str]) -> str:
    digits = number[0].lstrip("0")
    return f"{len(digits):02}{digits}"


def storable(text: str) -> str:
    """SQLite refuses the lone surrogates that stand for bytes which are not UTF-8."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def matching(words: str) -> tuple[str, list[str]]:
    """An SQL condition, and its parameters, for the tracks that hold every word somewhere.

    A full-text index would not do: it finds only whole words, their starts, or three letters and more.
    """
    parts = sorted(set(fold(storable(words)).split()), key=len, reverse=True)[:100]  # SQLite limits depth
    return " AND ".join(["failure IS NULL"] + ["instr(search, ?)"] * len(parts)), parts
