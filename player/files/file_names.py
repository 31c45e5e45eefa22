"""Users' text as a file name."""

import re
import sys
import unicodedata

_LONGEST_NAME_BYTES = 200  # file systems allow 255; the rest is for a suffix and what tells twins apart
_UNSAFE = re.compile('[<>:"/\\\\|?*\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def safe_name(text: str) -> str:
    """One visible file name, without a suffix, that Linux, macOS and Windows all accept."""
    name = _UNSAFE.sub("_", unicodedata.normalize("NFC", text))
    encoding = sys.getfilesystemencoding()  # under an older locale it lacks most scripts
    name = name.encode(encoding, "replace").decode(encoding).replace("?", "_")
    name = name.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(". ") or "untitled"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) or name.startswith("-") else name
