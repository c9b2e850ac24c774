"""Where a request's CPU time goes. Other work on the machine hardly changes these figures.

python -m benchmarks.profile_paths --server postgresql://postgres@127.0.0.1/postgres
"""

import re
import signal
import sysconfig
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from types import CodeType, FrameType

import click
from flask import Flask
from werkzeug.test import EnvironBuilder, run_wsgi_app

from benchmarks import workloads
from benchmarks.load import Call, Workload
from benchmarks.stores import KEEP_HELP, SERVER_HELP, sample_store
from benchmarks.tables import show_table

LIBRARIES = Path(sysconfig.get_path("purelib"))
REQUESTS = 100
TICK_SECONDS = 0.001
PARTS = {
    **dict.fromkeys(("psycopg", "pymysql"), "Driver"),
    "sqlalchemy": "SQLAlchemy",
    **dict.fromkeys(("werkzeug", "flask"), "Werkzeug and Flask"),
    **dict.fromkeys(("flask_limiter", "limits"), "Rate limits"),
    "templates": "Templates",
    "oja": "Oja",
}
REST = "The rest"
COLUMNS = [*dict.fromkeys(PARTS.values()), REST]


def replay(app: Flask, workload: Workload) -> float:
    """Milliseconds of this process's CPU for each request. The database's are not counted."""
    calls = [(_environ(each), each.body.encode()) for each in workload.calls[:REQUESTS]]
    started = time.process_time()
    for environ, body in calls:
        _body, status, _headers = run_wsgi_app(app, environ | {"wsgi.input": BytesIO(body)}, True)
        assert status.startswith(str(workload.status)), status
    return 1000 * (time.process_time() - started) / len(calls)


def _environ(call: Call) -> dict[str, object]:
    headers = list(call.headers.items())
    return EnvironBuilder(
        call.path, method=call.method, headers=headers, data=call.body
    ).get_environ()


@contextmanager
def sampling() -> Iterator[list[list[CodeType]]]:
    """The stack, innermost first, at each tick of CPU time. Unlike tracing, it slows nothing."""
    stacks: list[list[CodeType]] = []

    def sample(_signal: int, frame: FrameType | None) -> None:
        stacks.append([each.f_code for each, _line in traceback.walk_stack(frame)])

    signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, TICK_SECONDS, TICK_SECONDS)
    try:
        yield stacks
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _package(filename: str) -> str:
    path = Path(filename)
    if path.suffix == ".html" or {"jinja2", "markupsafe"} & set(path.parts):
        return "templates"
    if path.is_relative_to(LIBRARIES):
        return path.relative_to(LIBRARIES).parts[0]
    return "oja" if path.is_relative_to(Path(__file__).parent.parent) else "python"


@click.command()
@click.option("--server", default="sqlite", help=SERVER_HELP)
@click.option("--keep", is_flag=True, help=KEEP_HELP)
@click.option("--signed-in", is_flag=True, help="As a customer, whose pages are never kept.")
@click.option("--only", default="", help="A pattern for the names of the paths.")
@click.option("--functions", default=0, help="Also list this many of the costliest functions.")
@click.option("--rounds", default=20, show_default=True, help=f"Of {REQUESTS} requests.")
def main(server: str, keep: bool, signed_in: bool, only: str, rounds: int, functions: int) -> None:
    rows = []
    with sample_store(server, workloads.SIZE, keep) as store:
        asked = workloads.for_customers if signed_in else workloads.for_guests
        for name, workload in asked(store.app).items():
            if not re.search(only, name):
                continue
            replay(store.app, workload)
            with sampling() as stacks:
                least = min(replay(store.app, workload) for _round in range(rounds))
            parts = Counter(PARTS.get(_package(stack[0].co_filename), REST) for stack in stacks)
            rows.append(
                [name, f"{least:.1f}", *(f"{parts[each] / len(stacks):.0%}" for each in COLUMNS)]
            )
            if functions:
                click.echo(name)
            within = Counter(code for stack in stacks for code in set(stack))
            for code, n in within.most_common(functions):
                click.echo(
                    f"{n / len(stacks):8.0%} {Path(code.co_filename).name} {code.co_qualname}"
                )
    show_table(["Path", "ms", *COLUMNS], rows)


if __name__ == "__main__":
    main()
