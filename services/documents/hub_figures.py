"""The figures that go with a bonification to the hub: those of its letter, and what that lacks from the facts.

A letter lacks them if its amount or energy was entered by hand, and an amount granted elsewhere has no letter.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from models.rules import energy, hub
from models.rules.accounts import Account
from models.rules.calendar import day_of
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.contracts import nearest_contract, of_customer
from models.rules.hub import Figure
from models.rules.ledger import Entry
from models.rules.records import Contract
from models.rules.rounding import round_half_up
from models.store import facts as stored_facts
from models.store import letters
from models.store.database import Connection
from presentation import json_output
from services.register import legal_figures
from services.register.register import When
from services.settlement import dossiers, settling

Kept = Mapping[str, Any]
"""A bonification, or one of its lines, as a letter keeps it."""


def _number(value: Decimal | Fraction | int | str | None, places: int, most: int = 10**7) -> str | None:
    """None too if the hub's type cannot hold it."""
    if value is None or not 0 <= Fraction(value) <= most:
        return None
    return f"{round_half_up(Fraction(value), places).normalize():f}"


def _duration(seconds: Decimal | float | None) -> str | None:
    if seconds is None:
        return None
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:04}:{minutes % 60:02}:{rest:02}" if minutes < 10_000 * 60 else None


class Calculations:
    def __init__(self, connection: Connection, entries: Collection[Entry], when: When) -> None:
        """`entries` are all that it will be asked about."""
        self._connection = connection
        self._when = when
        self._law = legal_figures.law_in_use(connection)
        point_ids = {entry.point_id for entry in entries}
        self._letters = letters.figures(connection, {entry.letter_id or 0 for entry in entries})
        self._contracts = stored_facts.by_point(connection, Contract, point_ids)
        self._meters = dossiers.Meters(connection, point_ids, lambda _point_id: ())
        self._accounts: dict[int, Sequence[Account]] = {}

    def in_letter(self, entry: Entry, ppe: str, value: Decimal) -> Kept | None:
        """Of several alike, the one that arrives at `value`."""
        kept = self._letters.get(entry.letter_id or 0, {}).get("bonifications", ())
        is_one_point = len({figures["ppe"] for figures in kept}) == 1
        wanted = entry.anchor.basis, day_of(entry.anchor.start).isoformat()
        same = [
            figures
            for figures in kept
            if (figures["basis"], figures["date"]) == wanted and (is_one_point or figures["ppe"] == ppe)
        ]
        return min(same, key=lambda figures: figures["amount"] != f"{value:.2f}", default=None)

    def _by_the_facts(self, entry: Entry) -> Kept | None:
        if entry.point_id not in self._accounts:
            (dossier,) = dossiers.load(self._connection, [entry.point_id], self._law, self._when.now)
            unedited = [replace(dossier, manual_entries=())]
            self._accounts[entry.point_id] = settling.accounts_of_dossiers(
                self._connection, unedited, self._law, self._when
            )
        for account in self._accounts[entry.point_id]:
            for bonification in account.bonifications:
                if any(grant.id == entry.root_id for grant in bonification.grants):
                    return json_output.bonification(bonification)
        return None

    def _delivered(self, entry: Entry, line: Kept) -> Fraction | None:
        if "reference_day" not in line:
            return None
        day = day_of(entry.anchor.start)
        contract = nearest_contract(of_customer(self._contracts[entry.point_id], entry.customer_id), day)
        whole_day = energy.of_day(
            date.fromisoformat(line["reference_day"]),
            self._meters.of(entry.point_id),
            Decimal(line["annual_kwh"]) if "annual_kwh" in line else contract.annual_kwh,
            self._law.profiles.of(contract.tariff_group, day),
        )
        return whole_day.kwh if whole_day else None

    def _figures(self, entry: Entry, calculation: Kept | None) -> dict[Figure, str]:
        if not calculation or not calculation["lines"]:
            return {}
        line = calculation["lines"][0]
        figures = {Figure.PRICE: _number(Fraction(line["price"]) / 1000, 5) if "price" in line else None}
        if calculation["basis"] in OUTAGE_BASES:
            figures |= {
                Figure.DELIVERED: _number(self._delivered(entry, line), 3),
                Figure.DURATION: _duration(calculation["excess_seconds"]),
                Figure.MULTIPLIER: _number(line.get("multiplier"), 3, most=10),
                Figure.UNDELIVERED: _number(calculation["energy_kwh"], 3),
            }
        elif calculation["basis"] == Basis.VOLTAGE:
            figures |= {
                Figure.DAYS: "1",
                Figure.DELIVERED: _number(line.get("energy_kwh"), 3),
                Figure.DEVIATION: _number(line.get("delta_u"), 2, most=100),
                Figure.RATE: _number(line.get("rate"), 5),
                Figure.RATE_UNIT: hub.PER_HOUR,
                Figure.DURATION: _duration(Decimal(line["hours"]) * 3600) if "hours" in line else None,
            }
        else:
            figures |= {
                Figure.DAYS: _number(line.get("days"), 0, most=99),
                Figure.RATE: _number(line.get("share"), 5),
                Figure.RATE_UNIT: hub.PER_DAY,
                Figure.WAGE: _number(line.get("wage"), 5),
            }
        return {figure: text for figure, text in figures.items() if text is not None}

    def figures(self, entry: Entry, code: str, in_letter: Kept | None) -> dict[str, str]:
        """Those that the code requires, as far as they are known."""
        required = hub.MATRIX.get(code, set())
        known = self._figures(entry, in_letter)
        if not required <= known.keys():
            known = self._figures(entry, self._by_the_facts(entry)) | known
        return {figure.value: known[figure] for figure in Figure if figure in required and figure in known}
