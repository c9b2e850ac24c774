"""All of a process's sockets, on one event loop. An idle one costs no thread and no connection."""

import asyncio
import atexit
import logging
import resource
import socket
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property, partial
from typing import TypeVar

from flask import Flask

from blueprints.market.chat.sockets import frames
from blueprints.market.chat.sockets.client import Client
from blueprints.market.chat.sockets.watcher import Watcher
from blueprints.market.chat.sockets.wire import Closed, Code, Wire
from shop.core.errors import ShopError, Unavailable
from shop.core.runtime import config

log = logging.getLogger(__name__)
T = TypeVar("T")

AUTH_SECONDS = 10
SOCKETS_A_PERSON = 5
STRANGERS_AN_ADDRESS = 50  # Sockets that have yet to authenticate.
ANSWERING_THREADS = 2  # With the watcher's, the most database connections that sockets can take.


class Hub:
    """Nothing starts until the first socket, which comes after gunicorn's fork."""

    def __init__(self, app: Flask) -> None:
        self._app = app
        self._door = threading.Lock()
        self._held = 0
        self._strangers: Counter[str] = Counter()
        self._wires: dict[Wire, object] = {}  # With their tasks, which the loop holds only weakly.
        self._answering = ThreadPoolExecutor(ANSWERING_THREADS, "chat-answering")
        self.watcher = Watcher(app)

    def adopt(self, take: Callable[[], socket.socket], greeting: bytes, address: str) -> bool:
        """Take the connection, if there is room for it."""
        with self._door:
            is_full = self._held >= config.chat_sockets_per_worker
            if is_full or self._strangers[address] >= STRANGERS_AN_ADDRESS:
                return False
            loop, connection = self._loop, take()
            self._held += 1
            self._strangers[address] += 1
        asyncio.run_coroutine_threadsafe(self._hold(connection, greeting, address), loop)
        return True

    @cached_property
    def _loop(self) -> asyncio.AbstractEventLoop:
        _allow_more_files(config.chat_sockets_per_worker)
        loop = asyncio.new_event_loop()
        threading.Thread(target=loop.run_forever, name="chat-sockets", daemon=True).start()
        self.watcher.start(loop)
        atexit.register(self._say_goodbye)
        return loop

    async def _hold(self, connection: socket.socket, greeting: bytes, address: str) -> None:
        waiting = Counter([address])

        def stop_waiting() -> None:
            with self._door:
                self._strangers -= waiting
            waiting.clear()

        try:
            reader, writer = await asyncio.open_connection(sock=connection)
            writer.write(greeting)
            wire = Wire(reader, writer)
            self._wires[wire] = asyncio.current_task()
            await self._converse(wire, stop_waiting)
            await wire.finish()
            del self._wires[wire]
        finally:
            stop_waiting()
            with self._door:
                self._held -= 1

    async def _converse(self, wire: Wire, on_authenticated: Callable[[], None]) -> None:
        try:
            async with asyncio.timeout(AUTH_SECONDS):
                first = await wire.receive()
            client = Client(wire, await self._in_thread(partial(frames.authenticate, first)))
            on_authenticated()
            await self._attend(client)
        except Closed:
            pass
        except TimeoutError:
            wire.close(Code.UNAUTHORIZED, "auth_timeout")
        except ShopError as error:
            wire.send(frames.as_text(frames.refusal(error)))
            is_passing = isinstance(error, Unavailable)
            wire.close(Code.TRY_LATER if is_passing else Code.UNAUTHORIZED, error.code)
        except Exception:
            log.exception("A socket met a fault, and was closed")
            wire.close(Code.FAULT)

    async def _attend(self, client: Client) -> None:
        wire, listener = client.wire, client.listener
        if self.watcher.count_for(listener.customer_id) >= SOCKETS_A_PERSON:
            wire.close(Code.TRY_LATER, "too_many_sockets")
            return
        with self.watcher.watching(client):
            client.reply({"type": "authenticated", "user_id": listener.customer_id})
            while True:
                answer = partial(frames.answer, listener, client.channels, await wire.receive())
                client.reply(await self._in_thread(answer))

    async def _in_thread(self, work: Callable[[], T]) -> T:
        def in_context() -> T:
            with self._app.app_context():
                return work()

        return await asyncio.get_running_loop().run_in_executor(self._answering, in_context)

    def _say_goodbye(self) -> None:
        """The server never waits for sockets. This only tells clients why theirs has closed."""

        async def close_all() -> None:
            for wire in self._wires:
                wire.close(Code.GOING_AWAY)

        with suppress(TimeoutError):
            asyncio.run_coroutine_threadsafe(close_all(), self._loop).result(timeout=1)


def _allow_more_files(sockets: int) -> None:
    """So that sockets do not use up the descriptors that the store's own requests need."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = soft + sockets if hard == resource.RLIM_INFINITY else min(soft + sockets, hard)
    if soft != resource.RLIM_INFINITY:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
