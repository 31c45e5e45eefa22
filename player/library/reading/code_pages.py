"""Which legacy code page some bytes are in."""

CODE_PAGES = {
    "latin-1": "Western (Latin-1)",
    "utf-8": "Unicode (UTF-8)",
    "cp949": "Korean (CP949)",
    "cp932": "Japanese (Shift-JIS)",
    "gb18030": "Simplified Chinese (GBK)",
    "big5hkscs": "Traditional Chinese (Big5)",
    "cp1251": "Cyrillic (CP1251)",
    "cp1250": "Central European (CP1250)",
    "cp1253": "Greek (CP1253)",
    "cp1254": "Turkish (CP1254)",
    "cp1255": "Hebrew (CP1255)",
    "cp1256": "Arabic (CP1256)",
    "cp874": "Thai (CP874)",
}
