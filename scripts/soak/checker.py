"""Judges what a killed run left, against the states before and after an undisturbed one."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from scripts.soak import states
from scripts.soak.sites import Site
from scripts.soak.states import SCHEMA, UNREADABLE, State, Tables

_HANDED_ALREADY = "handover --again"
"""A second hand-over is refused, and must say how to get the first one's file."""


class Verdict(NamedTuple):
    is_done: bool
    """Whether the register held the work."""
    written_again: bool
    """Whether it held letters or hand-overs whose files were missing."""
    faults: list[str]


def _numbering_faults(tables: Tables) -> Iterator[str]:
    letters = tables.get("letter", [])
    for year in {letter["year"] for letter in letters}:
        serials = sorted(letter["serial"] for letter in letters if letter["year"] == year)
        if serials != list(range(1, len(serials) + 1)):
            yield f"the letter numbers of {year} have a gap or a repeat: {serials}"


def _grants(tables: Tables) -> Counter[tuple[object, ...]]:
    """Amounts in grosze, with what they were granted for."""
    columns = ("point_id", "customer_id", "basis", "start", "detail", "difference")
    return Counter(tuple(entry[name] for name in columns) for entry in tables.get("ledger_entry", []))


def _money_faults(actual: State, expected: State) -> Iterator[str]:
    grants = _grants(actual.tables)
    yield from (f"granted twice: {grant}" for grant, count in grants.items() if count > 1)
    yield from (f"a grant is lost: {grant}" for grant in _grants(expected.tables) - grants)
    copies = Counter(actual.files.values())
    yield from (f"sent out twice: {name}" for name, digest in actual.files.items() if copies[digest] > 1)


def _differing(actual: Tables, expected: Tables) -> list[str]:
    return sorted(name for name in actual.keys() | expected.keys() if actual.get(name) != expected.get(name))


def _sizes(tables: Tables) -> dict[str, int]:
    """A server's backup is a SQLite file, whose values have other types."""
    return {name: len(rows) for name, rows in tables.items() if name != SCHEMA}


class Checker:
    """Making it runs the work once, undisturbed."""

    def __init__(self, site: Site, words: Sequence[object]) -> None:
        self._site = site
        self._words = words
        site.reset()
        self.before = states.read(site)
        self._report = site.must(*words)
        self.after = states.read(site)
        self._keeps_previous = any(name.startswith("before-") for name in states.own_copies(site))
        if self.before.tables == self.after.tables:
            raise RuntimeError(f"{words} changes nothing.")

    def _faults(self, actual: State, expected: State) -> Iterator[str]:
        if names := _differing(actual.tables, expected.tables):
            yield f"these tables are not as they should be: {', '.join(names)}"
        yield from _numbering_faults(actual.tables)
        yield from _money_faults(actual, expected)
        for name, digest in actual.files.items():
            if digest not in expected.files.values():
                yield f"a file looks finished, and the register does not hold it: {name}"
        for name, digest in self.before.files.items():
            if digest not in actual.files.values():
                yield f"an earlier file is lost: {name}"

    def _backup_faults(self, is_done: bool) -> Iterator[str]:
        copies = states.own_copies(self._site)
        for name, tables in copies.items():
            if _sizes(tables) != _sizes(self.before.tables):
                yield f"a backup is not whole: {name}"
        if is_done and self._keeps_previous and not any(name.startswith("before-") for name in copies):
            yield "the previous register was not kept"

    def _write_again(self, missing: set[str]) -> None:
        """As a clerk would, with the commands that the manual gives."""
        if any(name.endswith(".pdf") for name in missing):
            self._site.run("letters", "save", "--out", self._site.out)
            return
        report = json.loads(self._report)
        for part in report.get("files", [report]):
            if Path(part["file"]).name in missing:
                self._site.run("handover", "--again", part["handover"], "--out", part["file"])

    def judge(self) -> Verdict:
        """It also finishes the work."""
        state = states.read(self._site)
        is_done = state.tables == self.after.tables
        expected = self.after if is_done else self.before
        faults = [*self._backup_faults(is_done), *self._faults(state, expected)]
        if UNREADABLE not in expected.tables and (ran := self._site.run("check")).status:
            faults.append(f"check fails: {ran.errors}")

        ran = self._site.run(*self._words)
        if ran.status and not (is_done and _HANDED_ALREADY in ran.errors):
            faults.append(f"the work cannot be run again: {ran.errors}")
        missing = {name for name, _digest in self.after.files.items() - state.files.items()} if is_done else set()
        if missing:
            self._write_again(missing)
        final = states.read(self._site)
        faults += [f"in the end, {fault}" for fault in self._faults(final, self.after)]
        faults += [
            f"in the end, a file is missing: {name}" for name, _ in self.after.files.items() - final.files.items()
        ]
        return Verdict(is_done, bool(missing), faults)
