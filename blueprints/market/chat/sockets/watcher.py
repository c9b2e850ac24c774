"""One thread that reads the database for all of a process's sockets."""

import asyncio
import logging
import threading
import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue

from flask import Flask

from blueprints.market.chat.sockets.bell import Ear
from blueprints.market.chat.sockets.client import Client
from blueprints.market.chat.sockets.frames import News, news_of
from blueprints.market.chat.sockets.wire import Code
from shop.core.runtime import config
from shop.market.chat.events import events_between
from shop.market.chat.listening import still_listening
from shop.operations.maintenance import Maintenance

log = logging.getLogger(__name__)

ROUND_SECONDS = 0.5
ROUND_SECONDS_WITH_REDIS = 2  # Then a round is for ended logins, and for a ring that was lost.
PAUSE_SECONDS = 3
PEOPLE_A_STATEMENT = 100  # SQLite limits the depth of an expression.


class Watcher:
    def __init__(self, app: Flask) -> None:
        self._app = app
        self._clients: dict[int, list[Client]] = {}  # By customer. Only the loop changes it.
        self._woken: SimpleQueue[int] = SimpleQueue()
        self._ear = Ear(self.wake)

    def start(self, loop: asyncio.AbstractEventLoop) -> None:
        self._on_loop = loop.call_soon_threadsafe
        threading.Thread(target=self._watch, name="chat-watcher", daemon=True).start()
        if config.redis_url:
            self._ear.start(config.redis_url)

    def wake(self, customer_ids: Collection[int]) -> None:
        for customer_id in customer_ids:
            if customer_id in self._clients:
                self._woken.put(customer_id)

    def count_for(self, customer_id: int) -> int:
        return len(self._clients.get(customer_id, ()))

    @contextmanager
    def watching(self, client: Client) -> Iterator[None]:
        customer_id = client.listener.customer_id
        theirs = self._clients.setdefault(customer_id, [])
        theirs.append(client)
        try:
            yield
        finally:
            theirs.remove(client)
            if not theirs:
                del self._clients[customer_id]

    def _watch(self) -> None:
        next_round = 0.0
        while True:
            people = self._woken_by(next_round)
            if time.monotonic() >= next_round:
                rest = ROUND_SECONDS_WITH_REDIS if self._ear.is_listening else ROUND_SECONDS
                people, next_round = set(self._clients), time.monotonic() + rest
            if clients := [each for one in people for each in [*self._clients.get(one, ())]]:
                try:
                    with self._app.app_context():
                        self._look(clients)
                except Exception:
                    log.exception("News for sockets could not be read, and will be tried again")
                    time.sleep(PAUSE_SECONDS)

    def _woken_by(self, deadline: float) -> set[int]:
        people = set()
        with suppress(Empty):
            people.add(self._woken.get(timeout=max(0, deadline - time.monotonic())))
            while True:
                people.add(self._woken.get_nowait())
        return people

    def _look(self, clients: Sequence[Client]) -> None:
        is_closed = Maintenance.load().on
        standing = still_listening({client.listener.login_id for client in clients})
        behind: dict[Client, int] = {}
        for client in clients:
            now = standing.get(client.listener.login_id)
            if now is None:
                self._on_loop(client.wire.close, Code.UNAUTHORIZED, "unauthorized")
            elif is_closed:
                self._on_loop(client.wire.close, Code.TRY_LATER, "maintenance")
            elif now.last_event_id > client.listener.last_event_id:
                behind[client] = now.last_event_id
        news = _news_for(behind)
        for client, last in behind.items():
            listener = client.listener
            fresh = [n for n in news[listener.customer_id] if n.event_id > listener.last_event_id]
            listener.last_event_id = last
            self._on_loop(client.tell, fresh)


def _news_for(behind: dict[Client, int]) -> dict[int, list[News]]:
    """By customer, from where the furthest behind of their sockets stands."""
    furthest_last = sorted(behind, key=lambda client: -client.listener.last_event_id)
    spans = {c.listener.customer_id: (c.listener.last_event_id, behind[c]) for c in furthest_last}
    news, people = defaultdict(list), list(spans)
    for start in range(0, len(people), PEOPLE_A_STATEMENT):
        some = {each: spans[each] for each in people[start : start + PEOPLE_A_STATEMENT]}
        for event in events_between(some):
            news[event.customer_id].append(news_of(event))
    return news
