"""Serves one object on the D-Bus session bus, from Qt's event loop.

jeepney does the wire format, since PySide6's QtDBus cannot be told to send a 64-bit integer or a typed map.
"""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from jeepney import (
    DBusAddress,
    HeaderFields,
    Message,
    MessageFlag,
    MessageType,
    message_bus,
    new_error,
    new_method_return,
    new_signal,
)
from jeepney.io.blocking import DBusConnection, open_dbus_connection
from PySide6.QtCore import QObject, QSocketNotifier

from player.background import Background

_STANDARD = "org.freedesktop.DBus"
_TIMEOUT_S = 5.0
_DO_NOT_QUEUE, _PRIMARY_OWNER = 4, 1  # RequestName's flag and answer

_log = logging.getLogger(__name__)


class Refusal(Exception):
    """Answers a call with one of D-Bus's standard errors: its short name, then a text."""


@dataclass(frozen=True)
class Method:
    call: Callable[..., Any]
    takes: str = ""  # a signature, of one letter for each argument
    returns: str = ""


@dataclass(frozen=True)
class Property:
    signature: str
    get: Callable[[], Any]
    set: Callable[[Any], object] | None = None
    announced: bool = True  # in PropertiesChanged


@dataclass(frozen=True)
class Interface:
    methods: dict[str, Method]
    properties: dict[str, Property] = field(default_factory=dict)
    signals: dict[str, str] = field(default_factory=dict)  # signatures, as for `Method.takes`


class BusObject(QObject):
    """Does nothing if there is no session bus, or once it has gone."""

    def __init__(self, name: str, path: str, interfaces: dict[str, Interface]) -> None:
        super().__init__()
        self._path = path
        self._interfaces = interfaces | {
            f"{_STANDARD}.Properties": Interface(
                {
                    "Get": Method(self._get, "ss", "v"),
                    "GetAll": Method(self._get_all, "s", "a{sv}"),
                    "Set": Method(self._set, "ssv"),
                }
            ),
            f"{_STANDARD}.Introspectable": Interface({"Introspect": Method(self._introspect, "", "s")}),
            f"{_STANDARD}.Peer": Interface({"Ping": Method(lambda: None)}),
        }
        self._connection: DBusConnection | None = None
        self.may_connect = True  # until it is known that there is no bus
        self._announced: dict[tuple[str, str], object] = {}
        self._connector = Background(self)
        self._connector.run(lambda: _connect(name), self._serve)

    def announce_changes(self) -> None:
        for interface_name, interface in self._interfaces.items() if self._connection else ():
            changed = {}
            for name, each in interface.properties.items():
                if each.announced and (value := each.get()) != self._announced.get((interface_name, name)):
                    self._announced[interface_name, name] = value
                    changed[name] = (each.signature, value)
            if changed:
                body = (interface_name, changed, list[str]())
                self.send_signal(f"{_STANDARD}.Properties", "PropertiesChanged", "sa{sv}as", body)

    def send_signal(self, interface: str, name: str, signature: str, body: tuple[Any, ...]) -> None:
        self._send(new_signal(DBusAddress(self._path, interface=interface), name, signature, body))

    def close(self) -> None:
        self._connector.cancel()
        if self._connection is not None:
            self._notifier.setEnabled(False)
            self._connection.close()
            self._connection = None

    def _serve(self, connected: tuple[DBusConnection, list[Message]] | None) -> None:
        if connected is None:
            self.may_connect = False
            return
        self._connection, early_calls = connected
        self._connection.sock.settimeout(_TIMEOUT_S)
        self._notifier = QSocketNotifier(self._connection.sock.fileno(), QSocketNotifier.Type.Read, self)
        self._notifier.activated.connect(self._receive)
        self.announce_changes()
        for message in early_calls:
            self._answer(message)
        self._receive()

    def _receive(self, *_: object) -> None:
        while self._connection is not None:
            try:
                message = self._connection.receive(timeout=0)
            except TimeoutError:
                return
            except (OSError, ValueError) as error:
                self._lose(error)
            else:
                self._answer(message)

    def _send(self, message: Message) -> None:
        if self._connection is not None:
            try:
                self._connection.send(message)
            except OSError as error:
                self._lose(error)

    def _lose(self, error: Exception) -> None:
        _log.warning("The session bus has gone: %r", error)
        self.close()

    def _answer(self, message: Message) -> None:
        if message.header.message_type is not MessageType.method_call:
            return
        try:
            method = self._method(message.header.fields)
            result = method.call(*message.body)
            reply = new_method_return(message, method.returns or None, (result,) if method.returns else ())
        except Refusal as refusal:
            reply = new_error(message, f"{_STANDARD}.Error.{refusal.args[0]}", "s", refusal.args[1:])
        if not message.header.flags & MessageFlag.no_reply_expected:
            self._send(reply)

    def _method(self, fields: dict[HeaderFields, Any]) -> Method:
        path, name = fields[HeaderFields.path], fields[HeaderFields.member]
        if path != self._path:
            parent = path.rstrip("/") + "/"
            if name != "Introspect" or not self._path.startswith(parent):
                raise Refusal("UnknownObject", f"There is no object {path}")
            child = self._path.removeprefix(parent).partition("/")[0]
            return Method(lambda *_: f'<node><node name="{child}"/></node>', "", "s")
        for interface_name, interface in self._interfaces.items():
            if (
                fields.get(HeaderFields.interface, interface_name) == interface_name
                and name in interface.methods
            ):
                method = interface.methods[name]
                if fields.get(HeaderFields.signature, "") != method.takes:
                    raise Refusal("InvalidArgs", f"{name} takes ({method.takes})")
                return method
        raise Refusal("UnknownMethod", f"There is no method {name}")

    def _property(self, interface: str, name: str) -> Property:
        with suppress(KeyError):
            return self._interfaces[interface].properties[name]
        raise Refusal("UnknownProperty", f"{interface} has no property {name}")

    def _get(self, interface: str, name: str) -> tuple[str, Any]:
        found = self._property(interface, name)
        return found.signature, found.get()

    def _get_all(self, interface: str) -> dict[str, tuple[str, Any]]:
        if interface not in self._interfaces:
            raise Refusal("UnknownInterface", f"There is no interface {interface}")
        return {name: self._get(interface, name) for name in self._interfaces[interface].properties}

    def _set(self, interface: str, name: str, variant: tuple[str, Any]) -> None:
        found = self._property(interface, name)
        if found.set is None:
            raise Refusal("PropertyReadOnly", f"{name} cannot be set")
        if variant[0] != found.signature:
            raise Refusal("InvalidArgs", f"{name} has the type {found.signature}")
        found.set(variant[1])

    def _introspect(self) -> str:
        return f"<node>{''.join(_describe(*named) for named in self._interfaces.items())}</node>"


def _describe(name: str, interface: Interface) -> str:
    parts = []
    for member, method in interface.methods.items():
        arguments = "".join(f'<arg type="{letter}" direction="in"/>' for letter in method.takes)
        arguments += f'<arg type="{method.returns}" direction="out"/>' if method.returns else ""
        parts.append(f'<method name="{member}">{arguments}</method>')
    for member, each in interface.properties.items():
        access = "readwrite" if each.set else "read"
        parts.append(f'<property name="{member}" type="{each.signature}" access="{access}"/>')
    for member, signature in interface.signals.items():
        arguments = "".join(f'<arg type="{letter}"/>' for letter in signature)
        parts.append(f'<signal name="{member}">{arguments}</signal>')
    return f'<interface name="{name}">{"".join(parts)}</interface>'


def _connect(name: str) -> tuple[DBusConnection, list[Message]] | None:
    """Take `name`, or a name of our own if it is taken. Also returns the calls that came meanwhile."""
    early: list[Message] = []
    try:
        connection = open_dbus_connection("SESSION", auth_timeout=_TIMEOUT_S)
        for wanted in (name, f"{name}.instance{os.getpid()}"):
            connection.send(message_bus.RequestName(wanted, _DO_NOT_QUEUE))
            while (
                HeaderFields.reply_serial
                not in (message := connection.receive(timeout=_TIMEOUT_S)).header.fields
            ):
                early.append(message)
            if message.body == (_PRIMARY_OWNER,):
                break
    except Exception as error:  # no address, a dead one, or a kind that jeepney does not speak
        _log.info("There is no session bus: %r", error)
        return None
    return connection, early
