"""Taking turns at a task, across machines. A turn ends when its holder is killed, too."""

import fcntl
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from shop.core.database import db, dialect

# So that the server frees the turn of a machine that vanished without closing its connection.
_NOTICE_SILENCE = {
    "postgresql": "SET tcp_keepalives_idle = 60",
    "mysql": "SET SESSION wait_timeout = 900",
}


@dataclass(frozen=True)
class Turn:
    is_ours: bool
    holder: Connection | None = None

    def __bool__(self) -> bool:
        return self.is_ours

    def confirm(self) -> None:
        """Raises OperationalError if the connection was lost, and the turn with it."""
        if self.holder:
            self.holder.execute(select(1))


@contextmanager
def turn_at(task: str) -> Iterator[Turn]:
    """False if another thread, process or machine is at it."""
    take = _beside_sqlite if dialect() == "sqlite" else _on_the_server
    with take(task) as turn:
        yield turn


@contextmanager
def _on_the_server(task: str) -> Iterator[Turn]:
    if dialect() == "postgresql":
        key = zlib.crc32(f"oja {task}".encode())
        take, give_back = (
            select(func.pg_try_advisory_lock(key)),
            func.pg_advisory_unlock(key).select(),
        )
    else:
        name = func.md5(func.concat(func.database(), " ", task))  # Names are the whole server's.
        take, give_back = select(func.get_lock(name, 0)), func.release_lock(name).select()
    with db.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as holder:
        try:
            holder.exec_driver_sql(_NOTICE_SILENCE[dialect()])
            yield Turn(bool(holder.scalar(take)), holder)
        finally:
            if not holder.invalidated:
                with suppress(DBAPIError):  # Closing frees it as well, but a moment later.
                    holder.execute(give_back)
                holder.invalidate()


@contextmanager
def _beside_sqlite(task: str) -> Iterator[Turn]:
    """SQLite has no named locks. Whoever can open its file can lock one next to it."""
    with Path(f"{db.engine.url.database}-{task}.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            is_free = False
        else:
            is_free = True
        yield Turn(is_free)
