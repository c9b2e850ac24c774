"""Oja beside its peers, on one catalogue of 10,000 products.

python -m benchmarks.compare --server postgresql://postgres@127.0.0.1/postgres --peers FOLDER

A machine's speed drifts, so each round loads everything in turn, and medians are compared.
"""

import re
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import click

from benchmarks import load, peers, servers, stores, workloads
from benchmarks.load import Call, Run, Workload
from benchmarks.servers import Server
from benchmarks.tables import conclude, show_table
from benchmarks.workloads import ADD, CART, CATEGORY, PRODUCT, PRODUCT_API, SEARCH

OJA, UNCACHED, SIGNED_IN, GZIP = "Oja", "Oja, cache off", "Oja, signed in", "Oja, gzip"
TARGETS = {PRODUCT: 6, PRODUCT_API: 5, CATEGORY: 5, SEARCH: 0.5, ADD: 3, CART: 5}
MOST_MEBIBYTES = 110
PEER_WARM_UP_SECONDS = 10
PATHS = (PRODUCT, PRODUCT_API, CATEGORY, SEARCH, ADD, CART, "Floor")


@dataclass
class Entry:
    path: str
    contender: str
    server: Server
    workload: Workload
    statements: int | None = None
    runs: list[Run] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.contender[0].upper() + self.contender[1:]

    @property
    def median(self) -> Run:
        return load.median_of(self.runs)


def oja_entries(stack: ExitStack, store: stores.SampleStore) -> list[Entry]:
    guests, customers = workloads.for_guests(store.app), workloads.for_customers(store.app)
    usual = stack.enter_context(servers.oja(store.settings))
    uncached = stack.enter_context(servers.oja(store.settings, cache_enabled=False))
    bare = stack.enter_context(servers.floor(store.settings))

    def entries(contender: str, server: Server, asked: dict[str, Workload]) -> list[Entry]:
        store.settings.cache_enabled = server is usual  # Statements are counted in this process.
        return [
            Entry(path, contender, server, each, workloads.statements_for(store.app, each))
            for path, each in asked.items()
        ]

    categories = Workload([Call(f"/{each}") for each in peers.CATEGORY_IDS], "</li></ul>")
    return [
        *entries(OJA, usual, guests),
        *entries(GZIP, usual, {PRODUCT: workloads.with_gzip(guests[PRODUCT])}),
        *entries(UNCACHED, uncached, {path: guests[path] for path in guests if path != ADD}),
        *entries(SIGNED_IN, usual, customers),
        Entry("Floor", "bare Flask", bare, categories, statements=1),
    ]


def peer_entries(stack: ExitStack, folder: Path, server: str, keep: bool) -> list[Entry]:
    entries = []
    for name, asked in peers.WORKLOADS.items():
        if (folder / name).is_dir():
            running = stack.enter_context(peers.serving(folder / name, server, keep))
            entries += [Entry(path, name, running, w) for path, w in asked(running.port).items()]
    return entries


def measure(entries: list[Entry], rounds: int, seconds: int) -> None:
    for number in range(rounds + 1):
        for entry in entries:
            if number:
                entry.runs.append(load.run(entry.server.port, entry.workload, seconds))
            else:
                warm_up = PEER_WARM_UP_SECONDS if entry.contender in peers.WORKLOADS else seconds
                load.run(entry.server.port, entry.workload, warm_up)
        click.echo(f"{f'Round {number}' if number else 'Warm-up'}: {servers.machine()}")


def summarise(entries: list[Entry]) -> None:
    def row(entry: Entry) -> list[object]:
        peer, times = best_peer(entry, entries), against_target(entry, entries)
        wanted = TARGETS[entry.path]
        outcome = "" if times is None else ", met" if times >= wanted else ", **missed**"
        return [
            entry.path,
            f"{entry.median.rate:.0f}",
            f"{peer.name} {peer.median.rate:.0f}" if peer else "",
            f"{times:.1f}×{' our category page' * (entry.path == SEARCH)}" if times else "",
            f"{wanted}×{outcome}",
            entry.statements,
        ]

    rates = ["Oja, req/s", "Best peer, req/s", "Ratio of medians", "Target", "SQL statements"]
    show_table(["Path, for a guest", *rates], (row(e) for e in entries if e.contender == OJA))


def report(entries: list[Entry]) -> None:
    def row(entry: Entry) -> list[object]:
        median, rates = entry.median, [run.rate for run in entry.runs]
        times = ratio(entry, best_peer(entry, entries))
        return [
            entry.path,
            entry.name,
            f"{median.rate:.0f} ({min(rates):.0f}–{max(rates):.0f})",
            f"{times:.1f}×" if times and entry.contender.startswith(OJA) else "",
            f"{median.p50:.1f}",
            f"{median.p99:.1f}",
            entry.statements or "",
        ]

    headings = ["Path", "Who", "Req/s", "To best peer", "p50 ms", "p99 ms", "SQL"]
    show_table(headings, map(row, entries))
    names = {
        entry.server: entry.name for entry in entries if entry.contender not in (GZIP, SIGNED_IN)
    }
    memory = (
        [name, *(f"{server.worker_mebibytes(figure):.0f}" for figure in ("VmRSS", "Pss"))]
        for server, name in names.items()
    )
    show_table(["Largest worker", "Resident, MiB", "With shared pages divided (PSS), MiB"], memory)


def best_peer(entry: Entry, entries: list[Entry]) -> Entry | None:
    rivals = [e for e in entries if e.contender in peers.WORKLOADS and e.path == entry.path]
    return max(rivals, key=lambda each: each.median.rate, default=None)


def ratio(entry: Entry, other: Entry | None) -> float | None:
    return entry.median.rate / other.median.rate if other and other.median.rate else None


def against_target(entry: Entry, entries: list[Entry]) -> float | None:
    """Neither peer has a real search index here, so search is held against our category page."""
    if entry.path != SEARCH:
        return ratio(entry, best_peer(entry, entries))
    categories = (each for each in entries if (each.path, each.contender) == (CATEGORY, OJA))
    return ratio(entry, next(categories, None))


def verdicts(entries: list[Entry]) -> dict[str, bool]:
    met = {
        "every path was answered": all(entry.median.replies for entry in entries),
        "every reply is right": not any(entry.median.wrong for entry in entries),
    }
    for entry in entries:
        if entry.median.wrong:
            met[f"{entry.path}, {entry.name}: no wrong reply ({entry.median.wrong} were)"] = False
        if entry.contender != OJA:
            continue
        if (times := against_target(entry, entries)) is not None:
            met[f"{entry.path} at {TARGETS[entry.path]}×"] = times >= TARGETS[entry.path]
        is_small = entry.server.worker_mebibytes() < MOST_MEBIBYTES
        met[f"a worker under {MOST_MEBIBYTES} MiB"] = is_small
    return met


@click.command()
@click.option("--server", required=True, help="A PostgreSQL URL that may create databases.")
@click.option("--peers", "folder", type=click.Path(exists=True, path_type=Path), help="The kits.")
@click.option("--keep", is_flag=True, help=stores.KEEP_HELP)
@click.option("--only", default="", help="A pattern for the names of the paths.")
@click.option("--rounds", default=3, show_default=True, type=click.IntRange(1))
@click.option("--seconds", default=10, show_default=True, type=click.IntRange(1))
def main(
    server: str, folder: Path | None, keep: bool, only: str, rounds: int, seconds: int
) -> None:
    """Exits with 1 if a reply is wrong or a target is missed."""
    with ExitStack() as stack:
        store = stack.enter_context(stores.sample_store(server, workloads.SIZE, keep))
        entries = oja_entries(stack, store)
        entries += peer_entries(stack, folder, server, keep) if folder else []
        entries = [entry for entry in entries if re.search(only, entry.path)]
        entries.sort(key=lambda entry: PATHS.index(entry.path))
        measure(entries, rounds, seconds)
        summarise(entries)
        report(entries)
        met = verdicts(entries)
    conclude(met)


if __name__ == "__main__":
    main()
