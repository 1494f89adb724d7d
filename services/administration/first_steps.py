"""The way from an empty register to its first letter.

The register's facts say which steps are done. Skipping a step or putting the list away is one user's own choice.
"""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from models.results.summary import is_late_start
from models.rules.codes import EntryType
from models.store import ledger, outages, points
from services.register import legal_figures, preferences, settings
from services.register.register import Register
from services.settlement import years


class Step(StrEnum):
    OPERATOR = "operator"
    PRICE = "price"
    POINTS = "points"
    LOG = "log"
    PAID_BEFORE = "paid_before"
    LETTER = "letter"


OPTIONAL = frozenset({Step.PRICE, Step.LOG, Step.PAID_BEFORE})


class Checklist(NamedTuple):
    done: frozenset[Step]
    skipped: frozenset[Step]
    is_shown: bool
    log_begins: date | None
    """Set if the first outage is so late in its year that earlier ones are likely to be missing."""

    @property
    def left(self) -> list[Step]:
        return [step for step in Step if step not in self.done | self.skipped]

    def asks_for(self, step: Step) -> bool:
        return self.is_shown and step in self.left


def _done(register: Register) -> frozenset[Step]:
    with register.read() as connection:
        facts = {
            Step.OPERATOR: settings.operator(connection),
            Step.PRICE: legal_figures.law_in_use(connection).price_on(register.when().today),
            Step.POINTS: points.highest_id(connection),
            Step.LOG: outages.highest_id(connection),
            Step.PAID_BEFORE: ledger.has_entry(connection, EntryType.OUTSIDE),
            Step.LETTER: ledger.has_entry(connection, EntryType.LETTER),
        }
    return frozenset(step for step, is_done in facts.items() if is_done)


def _key(register: Register, choice: str) -> str:
    return f"first_steps.{choice}.{register.name}"


def _skipped(register: Register) -> set[Step]:
    names = preferences.get(_key(register, "skipped")).split()
    return {step for step in OPTIONAL if step in names}


def checklist(register: Register) -> Checklist:
    """Unless the user chose otherwise, it is shown until a letter has granted something."""
    done = _done(register)
    chosen = preferences.get(_key(register, "shown"))
    is_shown = chosen == "yes" if chosen else Step.LETTER not in done
    with register.read() as connection:
        begins = years.log_begins(connection)
    return Checklist(
        done, frozenset(_skipped(register) - done), is_shown, begins if begins and is_late_start(begins) else None
    )


def skip(register: Register, step: Step) -> None:
    preferences.put(**{_key(register, "skipped"): " ".join(sorted(_skipped(register) | {step}))})


def show(register: Register, shown: bool) -> None:
    preferences.put(**{_key(register, "shown"): "yes" if shown else "no"})
