"""gunicorn, with the processes that must run beside it."""

import atexit
import ctypes
import gc
import logging
import multiprocessing
import os
import platform
import signal
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.workers.gthread import ThreadWorker
from sqlalchemy.orm import configure_mappers

from shop.core.database import db

log = logging.getLogger(__name__)

# Started as needed. In a rush most only wait their turn, in `blueprints.core.lanes`.
THREADS_PER_WORKER = 256
GRACE_SECONDS = 25
COLLECT_AFTER_OBJECTS = 10_000  # Python's 700 would look for garbage several times in each page.
PAUSE_PER_CONNECTION, LONGEST_PAUSE = 0.0002, 0.001  # Seconds.
M_ARENA_MAX = -8  # From glibc's malloc.h.

Companion = Callable[[], object]


def serve(app: Flask, host: str, port: int, workers: int, companions: Sequence[Companion]) -> None:
    with app.app_context():
        db.engine.dispose()  # A connection must not be shared across a fork.
    _share_one_heap()
    configure_mappers()  # Once for all workers, and not in each one's first request.
    gc.freeze()  # Collecting the application's objects would copy the pages that forks share.
    gc.set_threshold(COLLECT_AFTER_OBJECTS)
    supervisors = [_fork_supervisor(companion) for companion in companions]

    def stop_companions(_arbiter: object) -> None:
        for pid in supervisors:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGTERM)
        for pid in supervisors:
            with suppress(ChildProcessError):
                os.waitpid(pid, 0)

    options = {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        "workers": workers,
        "worker_class": _Worker,
        "threads": THREADS_PER_WORKER,
        "graceful_timeout": GRACE_SECONDS,
        "control_socket_disable": True,
        "forwarded_allow_ips": "",  # TRUSTED_PROXIES alone decides.
        "loglevel": "warning",
        "on_starting": _log_like_the_store,
        "post_worker_init": _exit_without_teardown,
        "on_exit": stop_companions,
    }
    _Gunicorn(app, options).run()


def _share_one_heap() -> None:
    """glibc gives threads heaps of their own, which costs a worker 9 MiB. Python's take turns."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


def _log_like_the_store(_arbiter: object) -> None:
    own = logging.getLogger("gunicorn.error")
    own.handlers.clear()
    own.propagate = True


def _exit_without_teardown(_worker: object) -> None:
    """Freeing objects one by one copies every shared page, and can take seconds.

    Python waits for the request threads before it runs this.
    """
    atexit.register(os._exit, 0)


class _Worker(ThreadWorker):  # type: ignore[misc]
    def accept(self, listener: socket.socket) -> None:
        """Let a less busy worker go first, or one may get all the kept-alive connections."""
        if self.nr_conns:
            time.sleep(min(self.nr_conns * PAUSE_PER_CONNECTION, LONGEST_PAUSE))
        super().accept(listener)


class _Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, app: Flask, options: dict[str, object]) -> None:
        self._app = app
        self._options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._app


def _fork_supervisor(companion: Companion) -> int:
    server_pid = os.getpid()
    if pid := os.fork():
        return pid
    try:
        _supervise(companion, server_pid)
    finally:
        os._exit(0)


def _supervise(companion: Companion, server_pid: int) -> None:
    """Keep the companion running for as long as the server lives, however the server ends."""
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    signal.signal(signal.SIGINT, lambda *_: stop.set())
    process = _start(companion)
    while not stop.wait(0.5) and os.getppid() == server_pid:
        if not process.is_alive() and not stop.wait(2):
            log.error("%s stopped with code %s; restarting it", process.name, process.exitcode)
            process = _start(companion)
    process.terminate()
    process.join(GRACE_SECONDS)
    process.kill()


def _start(companion: Companion) -> multiprocessing.process.BaseProcess:
    def run() -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        companion()

    name = getattr(companion, "__qualname__", "A companion")
    process = multiprocessing.get_context("fork").Process(target=run, name=name)
    process.start()
    return process
