"""Translates what the layers below the window say. They speak English, which the commands print as it is."""

from analysis.errors import FileError
from analysis.message import Message
from player.ui.language import tr


def tr_message(message: str | Exception) -> str:
    """What has no translation stays as it is."""
    if isinstance(message, FileError):
        return f"{message.name}: {tr_message(message.cause)}"
    if not isinstance(message, Message):
        return tr(str(message))
    inner = {name: tr_message(value) for name, value in message.values.items() if name in ("cause", "error")}
    return tr(message.template, **message.values | inner)
