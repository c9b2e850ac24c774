"""Huey carries outbox jobs to the worker: through SQLite on one machine, Redis on many.

The worker's loop is our own, because Huey's does nothing at all while its queue is down.
"""

import importlib
import logging
import random
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from functools import cached_property
from queue import Empty, SimpleQueue
from typing import Any

from flask import Flask

from config import Settings
from shop.core import outbox

log = logging.getLogger(__name__)

WORKER_THREADS = 4
IDLE_SECONDS = 0.3  # A sign-up code should leave well within two seconds.
SWEEP_SECONDS = 15
PAUSE_SECONDS = 1  # After a fault, and between looks at the outbox while the queue is down.


def load_huey(settings: Settings) -> None:
    """Before a server forks. Huey would load each client that is installed, at 7 MiB apiece."""
    needed = {"redis": settings.redis_url, "psycopg": settings.database_url.startswith("postgres")}
    hidden = [name for name, used in needed.items() if not used and name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None fails an import.
    try:
        importlib.import_module("huey")
    finally:
        for name in hidden:
            del sys.modules[name]


class Queue:
    def __init__(self, app: Flask, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._stopping = threading.Event()
        self._is_down = False
        self._next_sweep = 0.0
        app.extensions["queue"] = self

    def push(self, job_id: int, delay: timedelta = timedelta()) -> None:
        if delay:
            self._task.schedule((job_id,), delay=delay)
        else:
            self._task(job_id)

    def length(self) -> int:
        """Raises if the queue is down."""
        return int(self._task.huey.pending_count())

    def work(self) -> None:
        """Run jobs until the process is told to stop, and then finish those in hand."""
        signals: SimpleQueue[int] = SimpleQueue()  # Unlike an Event, safe in a signal handler.
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda received, _frame: signals.put(received))
        steps = [self._keep_time, *[self._take_job] * WORKER_THREADS]
        threads = [threading.Thread(target=self._repeat, args=(step,)) for step in steps]
        for thread in threads:
            thread.start()
        while not self._stopping.is_set():
            with suppress(Empty):  # A signal that lands on another thread does not end the wait.
                signals.get(timeout=IDLE_SECONDS)
                self._stopping.set()
        for thread in threads:
            thread.join()

    @cached_property
    def _task(self) -> Any:
        # Opened on first use, so that no connection is carried across gunicorn's fork.
        from huey import RedisHuey, SqliteHuey

        if self._settings.redis_url:
            options = {"socket_connect_timeout": 1, "socket_timeout": 3}
            from redis import ConnectionPool

            pool = ConnectionPool.from_url(self._settings.redis_url, **options)
            huey = RedisHuey("oja", results=False, connection_pool=pool, blocking=False)
        else:
            path = self._settings.instance_path / "queue.db"
            huey = SqliteHuey("oja", results=False, filename=str(path))
        return huey.task(name="run_job")(lambda job_id: self._run(job_id))

    def _repeat(self, step: Callable[[], float]) -> None:
        """A step returns how many seconds to rest before the next."""
        while not self._stopping.is_set():
            try:
                rest = step()
            except Exception:
                log.exception("The worker met a fault, and carries on")
                rest = PAUSE_SECONDS
            self._stopping.wait(rest)

    def _take_job(self) -> float:
        try:
            task = self._task.huey.dequeue()
        except Exception as error:
            if not self._is_down:
                self._is_down = True
                log.warning("The queue is down, so jobs are taken from the database: %r", error)
            return self._take_from_outbox()
        self._is_down = False
        if task is None:
            return IDLE_SECONDS
        self._task.huey.execute(task)
        return 0

    def _take_from_outbox(self) -> float:
        with self._app.app_context():
            due = outbox.due_jobs(limit=2 * WORKER_THREADS)
        if not due:
            return PAUSE_SECONDS
        self._run(random.choice(due))  # noqa: S311  So that threads do not all want the first.
        return 0

    def _run(self, job_id: int) -> None:
        with self._app.app_context():
            outbox.run(job_id)

    def _keep_time(self) -> float:
        """Start what is scheduled or was put off, and what the queue lost or a dead worker left."""
        lost: list[int] = []
        if time.monotonic() >= self._next_sweep:
            self._next_sweep = time.monotonic() + SWEEP_SECONDS
            with self._app.app_context():
                lost = outbox.due_jobs()
                outbox.enqueue_scheduled()
        if not self._is_down:
            for task in self._task.huey.read_schedule():
                self._task.huey.enqueue(task)
            if self.length() < len(lost) + WORKER_THREADS:  # A long queue holds them already.
                for job_id in lost:
                    self.push(job_id)
        return PAUSE_SECONDS
