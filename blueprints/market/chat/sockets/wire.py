"""One WebSocket's bytes, and the limits on them. wsproto knows the protocol."""

import asyncio
import time
from collections.abc import Iterable
from contextlib import suppress
from enum import IntEnum

from wsproto import ConnectionType, WSConnection, events
from wsproto.connection import Connection

LARGEST_FRAME = 32 * 1024  # Room for the longest message, with every character escaped.
FRAMES_A_MINUTE = 600
MOST_UNSENT = 1024 * 1024
PING_SECONDS = 25  # Within the minute after which proxies drop a silent connection.
PARTING_SECONDS = 2


class Code(IntEnum):
    NORMAL = 1000
    GOING_AWAY = 1001
    NOT_TEXT = 1003
    FLOODING = 1008
    TOO_LARGE = 1009
    FAULT = 1011
    TRY_LATER = 1013
    UNAUTHORIZED = 4401


class Closed(Exception):
    """There is nothing more to hear."""


def handshake(headers: Iterable[tuple[str, str]]) -> bytes:
    """The reply that accepts this request. Raises ProtocolError if it asks for something else."""
    wanted = ("host", "connection", "upgrade", "sec-websocket-key", "sec-websocket-version")
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers if name.lower() in wanted)
    protocol = WSConnection(ConnectionType.SERVER)
    protocol.receive_data(f"GET /ws HTTP/1.1\r\n{lines}\r\n".encode(errors="replace"))
    return protocol.send(events.AcceptConnection())


class Wire:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._protocol = Connection(ConnectionType.SERVER)
        self._is_closing = False
        self._minute_ends, self._frames_left = 0.0, 0

    async def receive(self) -> str:
        """Nothing is read between calls, so a client cannot queue up work."""
        text = ""
        while True:
            match await self._next_event():
                case events.TextMessage(data=part, message_finished=is_whole):
                    text += part
                    if len(text.encode()) > LARGEST_FRAME:
                        self.close(Code.TOO_LARGE)
                    elif is_whole:
                        return text
                case events.BytesMessage():
                    self.close(Code.NOT_TEXT)
                case events.Ping() as ping:
                    self._write(ping.response())
                case events.CloseConnection(code=code):
                    self.close(code)

    def send(self, text: str) -> None:
        """Never waits. A client that has stopped reading is dropped."""
        self._write(events.TextMessage(text))

    def close(self, code: int, reason: str = "") -> None:
        if self._is_closing:
            return
        self._write(events.CloseConnection(code, reason))
        self._is_closing = True
        with suppress(OSError):
            self._writer.write_eof()
        asyncio.get_running_loop().call_later(PARTING_SECONDS, self._writer.transport.abort)

    async def finish(self) -> None:
        """Closing with bytes unread would reset the connection, and lose our last frame."""
        self.close(Code.NORMAL)
        with suppress(OSError, asyncio.IncompleteReadError):
            await self._reader.readexactly(MOST_UNSENT)
        self._writer.transport.abort()

    async def _next_event(self) -> events.Event:
        while not self._is_closing:
            if (event := next(self._protocol.events(), None)) is None:
                self._protocol.receive_data(await self._read())
            elif self._is_flooding():
                self.close(Code.FLOODING)
            else:
                return event
        raise Closed

    async def _read(self) -> bytes:
        for _silence in range(2):
            try:
                async with asyncio.timeout(PING_SECONDS):
                    data = await self._reader.read(LARGEST_FRAME)
            except TimeoutError:
                self._write(events.Ping())
            except OSError:
                break
            else:
                if data:
                    return data
                break
        raise Closed

    def _is_flooding(self) -> bool:
        if time.monotonic() > self._minute_ends:
            self._minute_ends, self._frames_left = time.monotonic() + 60, FRAMES_A_MINUTE
        self._frames_left -= 1
        return self._frames_left < 0

    def _write(self, event: events.Event) -> None:
        transport = self._writer.transport
        if transport.get_write_buffer_size() > MOST_UNSENT:
            transport.abort()
        if not (self._is_closing or transport.is_closing()):
            self._writer.write(self._protocol.send(event))
