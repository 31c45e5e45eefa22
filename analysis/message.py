"""Text for the user that the window can translate."""

from typing import Any, Self


class Message(str):
    """English, as the commands print it, that also keeps its template and the values filled into it.

    A text with nothing filled in can be a plain string. A value named `cause` or `error` is translated too.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values
