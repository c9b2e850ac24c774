"""Through Redis, every process hears at once whose news to read. No message passes through it.

A ring can be lost, or Redis be down. The watcher's rounds then bring the same news a little later.
"""

import logging
import threading
import time
from collections.abc import Callable, Collection
from functools import cache
from typing import Any

from shop.core.runtime import config

log = logging.getLogger(__name__)

CHANNEL = "oja:chat"
ANSWER_SECONDS = 0.5
QUIET_SECONDS = 5
PAUSE_SECONDS = 3  # After a fault, so that a silent Redis does not slow every message.


def ring(customer_ids: Collection[int]) -> None:
    if config.redis_url:
        _bell(config.redis_url).ring(customer_ids)


class _Bell:
    def __init__(self, url: str) -> None:
        self._redis = _connect(url)
        self._silent_until = 0.0

    def ring(self, customer_ids: Collection[int]) -> None:
        if time.monotonic() >= self._silent_until:
            try:
                self._redis.publish(CHANNEL, " ".join(map(str, customer_ids)))
            except Exception as error:
                self._silent_until = time.monotonic() + PAUSE_SECONDS
                log.warning("Redis did not take a chat signal: %r", error)


_bell = cache(_Bell)


class Ear:
    def __init__(self, on_ring: Callable[[Collection[int]], None]) -> None:
        self._on_ring = on_ring
        self.is_listening = False

    def start(self, url: str) -> None:
        threading.Thread(target=self._persist, args=(url,), name="chat-ear", daemon=True).start()

    def _persist(self, url: str) -> None:
        redis = _connect(url)
        while True:
            try:
                with redis.pubsub() as subscription:
                    self._listen(subscription)
            except Exception as error:
                if self.is_listening:
                    log.warning("Redis is down, so chat polls the database: %r", error)
                self.is_listening = False
                time.sleep(PAUSE_SECONDS)

    def _listen(self, subscription: Any) -> None:
        subscription.subscribe(CHANNEL)
        is_asked = False
        while (heard := subscription.get_message(timeout=QUIET_SECONDS)) or not is_asked:
            is_asked = heard is None
            if is_asked:
                subscription.ping()
                continue
            self.is_listening = True
            if heard["type"] == "message":
                self._on_ring([int(each) for each in heard["data"].split()])
        raise TimeoutError("Redis has stopped answering")


def _connect(url: str) -> Any:
    from redis import Redis

    return Redis.from_url(url, socket_connect_timeout=ANSWER_SECONDS, socket_timeout=ANSWER_SECONDS)
