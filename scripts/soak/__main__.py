"""Plays the rounds, and prints a Markdown table. The exit status is 1 if any round met a fault."""

import argparse
import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from random import Random

from scripts.cluster import Cluster
from scripts.soak import killing, thrift
from scripts.soak.checker import Checker
from scripts.soak.killing import Kind
from scripts.soak.sites import ServerSite, Site
from scripts.soak.works import Prepare, works

COLUMNS = ("Kills", "In the commit", "At a file", "As before", "As after", "Files written again", "Faults")
_LATE = "Too late"


class Variant:
    """One command on one site, with the steps that it takes when it is left alone."""

    def __init__(self, name: str, site: Site, prepare: Prepare) -> None:
        self._name = f"{site.database}, {name}"
        self._site = site
        self._words = prepare(site)
        site.save()
        self._checker = Checker(site, self._words)
        self._steps = killing.rehearse(site, self._words)
        if faults := self._checker.judge().faults:
            raise RuntimeError(f"{self._name} has faults with no kill: {faults}")

    def play(self, random: Random) -> Counter[str]:
        """A kill counts only between the work's first statement and the closing of its register."""
        self._site.reset()
        moment = killing.draw(self._steps, random)
        steps, killed = killing.run(self._site, self._words, moment)
        if not killed or len(steps) >= len(self._steps):
            return Counter([_LATE])
        verdict = self._checker.judge()
        last = steps[-1].kind
        for fault in verdict.faults:
            print(f"{self._name}, killed in step {len(steps) - 1} ({last}): {fault}", file=sys.stderr)
        facts = (
            True,
            last == Kind.COMMIT,
            last in (Kind.FILE, Kind.RENAME),
            not verdict.is_done,
            verdict.is_done,
            verdict.written_again,
            bool(verdict.faults),
        )
        return Counter(column for column, holds in zip(COLUMNS, facts, strict=True) if holds)


def soak(prepares: Mapping[str, Prepare], new_site: Callable[[Path], Site], kills: int, random: Random) -> Counter[str]:
    """The variants take turns."""
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory(prefix="bonifikata-soak-") as root:
        variants = [Variant(name, new_site(Path(root, name)), prepare) for name, prepare in prepares.items()]
        while counts["Kills"] < kills:
            counts += variants[counts["Kills"] % len(variants)].play(random)
    return counts


def _print_row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m scripts.soak", description=__doc__)
    parser.add_argument("--kills", type=int, default=100, help="for each work on each database")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", choices=list(works(False)), help="only this one")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], help="only this one")
    options = parser.parse_args()
    thrift.share_between_commands()
    began = time.monotonic()
    total: Counter[str] = Counter()
    _print_row("Work", "Database", *COLUMNS)
    print("|---" * (len(COLUMNS) + 2) + "|")
    with ExitStack() as stack:
        sites: dict[str, Callable[[Path], Site]] = {}
        if options.database != "postgresql":
            sites[Site.database] = Site
        if options.database != "sqlite":
            stack.callback((cluster := Cluster()).remove)
            sites[ServerSite.database] = partial(ServerSite, cluster=cluster)
        for database, new_site in sites.items():
            for work, prepares in works(database == ServerSite.database).items():
                if options.work in (None, work):
                    counts = soak(prepares, new_site, options.kills, Random(f"{options.seed} {work} {database}"))
                    _print_row(work.capitalize(), database, *(counts[column] for column in COLUMNS))
                    total += counts
    _print_row("All", "", *(total[column] for column in COLUMNS))
    print(f"\nRounds not counted, since the work ended first: {total[_LATE]}.")
    print(f"{time.monotonic() - began:.0f} s, with {sum(os.times()[:4]):.0f} s of CPU outside the server.")
    return int(total["Faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())
