"""What a claim can name, and what its answer would say now."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from models.results.cases import Case, Claimable
from models.rules.answers import Examination, Finding
from models.rules.bonifications import Bonification
from models.rules.calendar import day_of
from models.rules.cases import contract_of, last_covered_day, name_of
from models.rules.codes import Status, Topic
from models.rules.records import Claim, Contract
from models.store import facts as stored_facts
from models.store.database import Connection
from services import forms
from services.recording import cases
from services.register import legal_figures
from services.register.register import Register, When
from services.settlement import dossiers, settling


def _examined(connection: Connection, claim: Claim, when: When) -> tuple[Examination, list[Bonification]]:
    """With all of its customer's bonifications on its topic."""
    law = legal_figures.law_in_use(connection)
    dossier = dossiers.load(connection, [claim.point_id], law, when.now)[0]
    wanted = (contract_of(claim, dossier.contracts).customer_id, claim.topic)
    bonifications = settling.of_dossiers(connection, [dossier], law, when)
    theirs = [owed for owed in bonifications if (owed.contract.customer_id, owed.topic) == wanted and owed.lines]
    return Examination(claim, dossier.contracts, dossier.interruptions, theirs, law), theirs


def claimable(register: Register, texts: Mapping[str, str]) -> list[Claimable]:
    """For a claim's form, the latest first: the lasting ones of the last two years, and any that earned something."""
    received = forms.day(texts["received"], "received")
    with register.read() as connection:
        point_id = forms.point_id(connection, texts["ppe"])
        contracts = stored_facts.by_point(connection, Contract, [point_id])[point_id]
        customer_id = cases.claimant_id(texts["claimant"].strip(), contracts, received)
        examination, _theirs = _examined(
            connection, Claim(point_id, received, Topic.OUTAGE, customer_id=customer_id), register.when()
        )
    since = received - relativedelta(years=2)
    recent = {interruption for interruption in examination.lasting if day_of(interruption.start) >= since}
    offered = (
        Claimable(name_of(interruption.start), interruption, examination.earned_by(interruption))
        for interruption in reversed(examination.interruptions)
    )
    return [entry for entry in offered if entry.earned or entry.interruption in recent]


def first_values(waiting: Sequence[Bonification]) -> dict[str, object]:
    """For the form of a claim to one customer's bonifications. A single interruption is ticked already."""
    latest = waiting[-1]
    starts = {owed.anchor.start for owed in waiting if owed.excess and owed.topic == latest.topic}
    return {
        "ppe": latest.point.ppe,
        "topic": latest.topic,
        "outages": name_of(starts.pop()) if len(starts) == 1 else "",
        "claimant": latest.contract.customer if latest.contract.last_day else "",
    }


class Prospect(NamedTuple):
    """Of an open claim."""

    covered: Sequence[Bonification] = ()
    """Those that are not yet granted."""
    later: Sequence[Bonification] = ()
    """They await a claim, since they arose after this one. Its date may be a slip."""
    findings: Sequence[Finding] = ()


def prospect(register: Register, case: Case) -> Prospect:
    claim = case.record
    if case.settled or not isinstance(claim, Claim):
        return Prospect()
    with register.read() as connection:
        examination, theirs = _examined(connection, claim, register.when())
    covered = [owed for owed in examination.covered if owed.status != Status.GRANTED]
    return Prospect(
        covered,
        later=[owed for owed in theirs if owed.day > last_covered_day(claim) and owed.status == Status.AWAITING_CLAIM],
        findings=examination.answer([owed for owed in covered if owed.grantable]).findings,
    )
