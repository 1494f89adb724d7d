"""Claims, complaints and checks with their terms, and the work list."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from models.errors import Progress, no_progress
from models.rules.bonifications import Bonification
from models.rules.codes import Status
from models.rules.records import Claim, Contract, Point, Request
from models.store import facts as stored_facts
from models.store import letters
from presentation import explain, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import N_, _
from services import listings
from services.register import legal_figures
from services.register.register import Register
from services.settlement import settling

URGENCIES = {
    "overdue": N_("overdue"),
    "week": N_("due this week"),
    "blocked": N_("blocked"),
    "correction": N_("correction"),
    "later": N_("later"),
    "awaiting_claim": N_("awaiting a claim"),
    "ongoing": N_("ongoing"),
}
_TONES = {"overdue": "bad", "week": "warn", "blocked": "bad", "correction": "warn", "awaiting_claim": "muted"}


class Case(NamedTuple):
    kind: str  # claims or requests
    values: Mapping[str, Any]
    point: Point
    contract: Contract
    term: date
    settled: date | None

    @property
    def title(self) -> str:
        if self.kind == "claims":
            return _("claim: {topic}", topic=labels.name(labels.TOPICS, self.values["topic"]))
        return labels.name(labels.REQUESTS, self.values["kind"])


def load(register: Register) -> list[Case]:
    """A claim is also settled by the first letter that grants on its topic after it came in."""
    with register.read() as connection:
        law = legal_figures.law_in_use(connection)
        claims, requests = stored_facts.load(connection, Claim), stored_facts.load(connection, Request)
        point_ids = {each.point_id for each in claims} | {each.point_id for each in requests}
        known, granted = (
            listings.names(connection, point_ids, register.when().today),
            letters.grant_days(connection, point_ids),
        )

    def case(kind: str, record: Claim | Request, term: date, settled: date | None) -> Case:
        point, contract = known[record.point_id]
        return Case(kind, stored_facts.values_of(record) | {"ppe": point.ppe}, point, contract, term, settled)

    found = [case("requests", each, law.request_term(each.received), each.settled) for each in requests]
    for claim in claims:
        answered = min(
            (day for day in granted.get((claim.point_id, claim.topic), ()) if day >= claim.received), default=None
        )
        found.append(
            case(
                "claims",
                claim,
                law.grant_term(claim.received, claim.received),
                claim.settled or answered,
            )
        )
    return sorted(
        found, key=lambda each: (each.settled is not None, each.term.toordinal() * (-1 if each.settled else 1))
    )


def register_listing(register: Register, view: str = "") -> Listing:
    today, rows = register.when().today, []
    for each in register.remember("cases", lambda: load(register), 60):
        if view in ("", each.kind, "settled" if each.settled else "open"):
            urgency = "" if each.settled else listings.urgency(each.term, today)
            state = (
                (_("settled late") if each.settled > each.term else _("settled"))
                if each.settled
                else labels.name(URGENCIES, urgency) or _("open")
            )
            cells = (
                each.values["received"],
                each.title,
                each.contract.customer,
                state,
                each.term,
                each.settled or "",
                each.point.ppe,
            )
            rows.append(Row(cells, each, "muted" if each.settled else _TONES.get(urgency, "")))
    columns = [
        Column(_("Received"), "day"),
        Column(_("Kind")),
        Column(_("Customer")),
        Column(_("State")),
        Column(_("Deadline"), "day"),
        Column(_("Settled"), "day"),
        Column(_("PPE"), "ppe"),
    ]
    return Listing(_("Cases"), columns, rows)


def _urgency(each: Bonification, today: date) -> str:
    if each.status == Status.CORRECTION:
        return "correction"
    return listings.urgency(each.deadline, today) or ("later" if each.status == Status.DUE else each.status)


def work_list(register: Register, view: str = "", progress: Progress = no_progress) -> Listing:
    """Everything not yet done, most urgent first. `view` is an urgency, or `pressing` for the first two."""
    today, entries = register.when().today, list[tuple[str, date | None, tuple[Any, ...], Bonification | Case]]()
    pending = [each for each in settling.of_all_years(register, progress) if each.status != Status.GRANTED]
    for each in pending:
        task = f"{labels.basis(each.basis)} ({explain.status(each)})" if each.missing else labels.basis(each.basis)
        entries.append(
            (
                _urgency(each, today),
                None if each.grants else each.deadline,
                (each.contract.customer, each.difference, task, each.point.ppe),
                each,
            )
        )
    covered = {(each.point.id, each.topic, each.claim_day) for each in pending if each.claim_day and not each.grants}
    for case in register.remember("cases", lambda: load(register), 60):
        # A claim that made something due is on the list as that bonification.
        if not case.settled and (case.point.id, case.values.get("topic"), case.values["received"]) not in covered:
            entries.append(
                (
                    listings.urgency(case.term, today) or "later",
                    case.term,
                    (case.contract.customer, "", case.title, case.point.ppe),
                    case,
                )
            )
    order = {name: rank for rank, name in enumerate(URGENCIES)}
    rows = [
        Row((_(URGENCIES[urgency]), deadline, *cells), key, _TONES.get(urgency, ""))
        for urgency, deadline, cells, key in sorted(entries, key=lambda entry: (order[entry[0]], entry[1] or date.max))
        if view in ("", urgency)
        or (view == "pressing" and order[urgency] < 2)
        or (view == "blocked" and getattr(key, "missing", None))
    ]
    columns = [
        Column(_("Urgency")),
        Column(_("Deadline"), "day"),
        Column(_("Customer")),
        Column(_("Amount"), "money"),
        Column(_("Matter")),
        Column(_("PPE"), "ppe"),
    ]
    return Listing(_("Work list"), columns, rows)
