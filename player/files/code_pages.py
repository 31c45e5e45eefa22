"""Which legacy code page some bytes are in.

A title of two syllables is valid in most code pages, so three kinds of evidence are added up: the verdict of
chardetng, how plausible each reading is, and what the other files of the folder are in.
"""

import codecs
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

WESTERN = "latin-1"
CODE_PAGES = {
    WESTERN: "Western (Latin-1)",
    "utf-8": "Unicode (UTF-8)",
    "cp949": "Korean (CP949)",
    "cp932": "Japanese (Shift-JIS)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp1251": "Cyrillic (CP1251)",
    "cp1250": "Central European (CP1250)",
    "cp1253": "Greek (CP1253)",
    "cp1254": "Turkish (CP1254)",
    "cp1255": "Hebrew (CP1255)",
    "cp1256": "Arabic (CP1256)",
    "cp874": "Thai (CP874)",
}

Doubts = dict[str, float]  # the code pages that may be right, and by how many bits each trails the best

_ALWAYS_TRIED = (WESTERN, "utf-8", "cp949", "cp932", "gb18030", "cp950", "cp1251")
_TRIED_UNAIDED = ("cp1253", "cp1255", "cp1256", "cp874")  # too, when there is no detector to suggest one
_UNAIDED_BITS = 3.0
_LATIN_PAGES = (WESTERN, "cp1250", "cp1254")
_DETECTED = {
    "euc-kr": "cp949",
    "shift_jis": "cp932",
    "gbk": "gb18030",
    "big5": "cp950",
    "windows-874": "cp874",
    "cp874": "cp874",
    "cp949": "cp949",
    "windows-1252": WESTERN,
    "iso-8859-8": "cp1255",
    "iso-8859-7": "cp1253",
} | {f"windows-{name[2:]}": name for name in CODE_PAGES if name.startswith("cp125")}
_HEAD_START_BITS = {WESTERN: 4.0, "utf-8": 4.0, "cp1250": -3.0, "cp1254": -3.0}
_DETECTOR_BITS = 5.0
_FOLDER_BITS = 8.0  # the most that neighbours can overturn
_STRAY_FILES = 0.02  # how many files of any code page a folder is taken to hold, unseen
_SAMPLE_BYTES = 4096
_SHORTEST_CUT_FIELD = 28  # bytes; ID3v1 cuts a field at 30, even inside a character

# Text that claims Latin-1 was written on Windows, which has quotes and dashes where Latin-1 has controls.
_WINDOWS_LATIN = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
_WINDOWS_LETTERS = frozenset(_WINDOWS_LATIN).union(map(chr, range(256)))
_NOT_AN_ACCENT = re.compile(rb"[\x80-\xbf]|[\xc0-\xff]{2}|(?<![A-Za-z])[\xc0-\xff](?![A-Za-z])")
_PLAIN_LETTERS = re.compile(rb"[A-Za-z]{2}")
_SURELY_UTF8 = re.compile(
    rb"[A-Za-z][\xc3-\xc5\xe2]|\xc3.[a-z]|[\xe0-\xef]..[\xe0-\xef]|[\x80-\xff]{8}", re.DOTALL
)
_ACCENTS_IN_A_ROW = re.compile(rb"[\x80-\xff]{4}")
_FEWEST_GARBLED_LETTERS = 7
_LONG_RUN = re.compile(rb"(?:[\x80-\xff][^\x80-\xff]?){12}")


def known(code_page: str | None) -> str | None:
    """None for a name that is no code page, as a setting edited by hand may be."""
    try:
        return code_page if code_page and b"a".decode(code_page, "replace") == "a" else None
    except (LookupError, ValueError):
        return None


def decode(field: bytes, code_page: str) -> str:
    """Never fails: a byte that does not fit becomes U+FFFD."""
    text = _read(field, code_page)
    return field.decode(code_page, "replace") if text is None else text


def decode_guessed(field: bytes, code_page: str) -> str:
    """A field that speaks for itself may differ from the rest: another program may have written it."""
    if _is_utf8(field):
        return decode(field, "utf-8")
    text = None if code_page not in _LATIN_PAGES and _is_western(field) else _read(field, code_page)
    return decode(field, WESTERN) if text is None else text


def garbled(fields: Iterable[str]) -> dict[str, bytes]:
    """Find the bytes behind Unicode text that a tagger converted from the wrong code page.

    Unicode text is usually right, so it takes more accents in a row than any Western name has.
    """
    latin = filter(_WINDOWS_LETTERS.issuperset, fields)
    suspects = {text: stored for text in latin if (stored := _as_windows_latin(text))}
    if not suspects:
        return {}
    joined = b" ".join(suspects.values())
    varied = len({code for code in joined if code > 0x7F}) >= _FEWEST_GARBLED_LETTERS
    if varied and _ACCENTS_IN_A_ROW.search(joined):
        return suspects
    return {text: stored for text, stored in suspects.items() if _is_utf8(stored) and re.search("Ã|â€", text)}


def weigh(fields: Iterable[bytes]) -> Doubts:
    """Judge the fields of one file together. Empty when nothing depends on the code page."""
    legacy = [field for field in dict.fromkeys(fields) if not field.isascii() and not _is_utf8(field)]
    if not legacy:
        return {}
    unclear = [field for field in legacy if not _is_western(field)]
    if not unclear:
        return {WESTERN: 0.0}
    return _weigh_unclear(_sample(unclear))


def _weigh_unclear(sample: list[bytes]) -> Doubts:
    # Late: it takes as long to load as a thousand files do to rescan, and Unicode text does not need it.
    from player.files.plausibility import is_stray, surprise

    joined = b" ".join(sample) + b" "
    detected = _detect(joined)
    if detected and detected in _ALWAYS_TRIED[1:] and _LONG_RUN.search(joined):
        text = _read(joined, detected)
        if text and not is_stray(text):
            return {detected: 0.0}  # the detector is reliable on this much, and far quicker
    bits = {}
    for page in dict.fromkeys((*_ALWAYS_TRIED, *([detected] if detected else _TRIED_UNAIDED))):
        texts = [text for field in sample if (text := _read(field, page)) is not None]
        reading = "\n".join(texts)
        if len(texts) == len(sample) and not is_stray(reading):
            head_start = _HEAD_START_BITS.get(page, 0.0) + _DETECTOR_BITS * (page == detected)
            head_start -= _UNAIDED_BITS * (not detected and page in _TRIED_UNAIDED)
            bits[page] = surprise(reading, page) - head_start
    best = min(bits.values())
    if bits[WESTERN] == best:  # Western text stays as it is, whatever its neighbours are in
        return {WESTERN: 0.0}
    return {page: each - best for page, each in bits.items() if each - best < _FOLDER_BITS}


def _detect(text: bytes) -> str | None:
    try:
        import chardetng_py  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:  # it has no wheel for some Pythons
        return None
    return _DETECTED.get(chardetng_py.detect(text).lower(), WESTERN)


def settle(folder: Sequence[Doubts]) -> list[str]:
    """Choose each file's code page, leaning towards those of the other files."""
    if all(len(doubts) < 2 for doubts in folder):
        return [next(iter(doubts), WESTERN) for doubts in folder]
    shares = [_shares(doubts) for doubts in folder]
    files_in: dict[str, float] = dict.fromkeys(CODE_PAGES, _STRAY_FILES)
    for share in shares:
        for page, part in share.items():
            files_in[page] += part
    chosen = []
    for doubts, own in zip(folder, shares, strict=True):
        bits = {page: each - math.log2(files_in[page] - own[page]) for page, each in doubts.items()}
        chosen.append(min(bits, key=bits.__getitem__, default=WESTERN))
    return chosen


def _shares(doubts: Doubts) -> dict[str, float]:
    total = sum(2**-bits for bits in doubts.values())
    return {page: 2**-bits / total for page, bits in doubts.items()}


def _sample(fields: list[bytes]) -> list[bytes]:
    room, sample = _SAMPLE_BYTES, []
    for field in fields:
        sample.append(field[:_SAMPLE_BYTES])
        room -= len(field)
        if room <= 0:
            break
    return sample


def _read(field: bytes, code_page: str) -> str | None:
    if code_page == WESTERN:
        return codecs.charmap_decode(field, "strict", _WINDOWS_LATIN)[0]
    try:
        return field.decode(code_page)
    except UnicodeDecodeError as error:
        was_cut = len(field) >= _SHORTEST_CUT_FIELD and error.reason.startswith(("incomplete", "unexpected"))
        return field[: error.start].decode(code_page) if was_cut and len(field) - error.start < 4 else None


def _as_windows_latin(text: str) -> bytes | None:
    for codec in ("latin-1", "cp1252"):
        with suppress(UnicodeEncodeError):
            return text.encode(codec)
    return None


def _is_western(field: bytes) -> bool:
    """Single accented letters inside words of plain ones."""
    return not _NOT_AN_ACCENT.search(field) and bool(_PLAIN_LETTERS.search(field))


def _is_utf8(field: bytes) -> bool:
    """Valid is not enough: so are some short Korean and Chinese words."""
    seems_valid = len(field) - len(field.decode(errors="ignore").encode()) < 4  # quicker than an exception
    return seems_valid and bool(_SURELY_UTF8.search(field)) and _read(field, "utf-8") is not None
