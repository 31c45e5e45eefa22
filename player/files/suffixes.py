"""The endings by which each kind of file is looked for."""

AUDIO_SUFFIXES = frozenset(
    {".mp3", ".mp2", ".flac", ".ogg", ".oga", ".opus", ".spx", ".m4a", ".m4b", ".m4p", ".m4r", ".aac", ".wav"}
    | {".w64", ".aif", ".aiff", ".aifc", ".wma", ".ape", ".wv", ".mpc", ".tta", ".mka", ".caf", ".au", ".dsf"}
    | {".mp4", ".webm"}
)
CUE_SUFFIX = ".cue"
PLAYLIST_SUFFIXES = frozenset({".m3u", ".m3u8", ".pls", ".xspf", ".wpl", ".asx", ".wax"})
VIDEO_SUFFIXES = frozenset({".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".wmv", ".mpg", ".ts", ".flv"})
