"""The names of codes, in the trade's words."""

import re
from collections.abc import Mapping
from typing import TypeVar

from models.inputs.choice_labels import BASES as BASES
from models.inputs.choice_labels import DEPENDENCE
from models.inputs.choice_labels import EXCLUSIONS as EXCLUSIONS
from models.inputs.choice_labels import KINDS as KINDS
from models.inputs.choice_labels import PARAMETERS as PARAMETERS
from models.inputs.choice_labels import REQUESTS as REQUESTS
from models.inputs.choice_labels import STANDARDS as STANDARDS
from models.inputs.choice_labels import TOPICS as TOPICS
from models.inputs.choice_labels import VOLTAGES as VOLTAGES
from models.results.cases import Case, Urgency
from models.results.outages import Cost, OutageState, Reaching
from models.results.points import Place
from models.results.summary import ALL_MONTHS, Selection
from models.roles import Role
from models.rules.codes import (
    Basis,
    DurationClass,
    EnergySource,
    Kind,
    Missing,
    Outcome,
    Status,
    Topic,
    Verdict,
)
from models.rules.records import Claim, Contract, Outage, Scope
from presentation import formats
from resources.i18n import N_, _, n_

Code = TypeVar("Code", bound=str)

CLASSES = {
    DurationClass.MICRO: N_("transient"),
    DurationClass.SHORT: N_("short"),
    DurationClass.LONG: N_("long"),
    DurationClass.VERY_LONG: N_("very long"),
    DurationClass.CATASTROPHIC: N_("catastrophic"),
}
STATUSES = {
    Status.DUE: N_("due"),
    Status.BLOCKED: N_("blocked"),
    Status.CORRECTION: N_("correction"),
    Status.ONGOING: N_("ongoing"),
    Status.AWAITING_CLAIM: N_("awaiting a claim"),
    Status.GRANTED: N_("granted"),
}
MISSING = {
    Missing.LAW: N_("no provision"),
    Missing.PRICE: N_("no price"),
    Missing.CONSUMPTION: N_("no consumption"),
    Missing.TARIFF: N_("no tariff"),
    Missing.WAGE: N_("no wage"),
}
SOURCES = {
    EnergySource.INTERVAL: N_("interval readings"),
    EnergySource.DAILY: N_("daily reading"),
    EnergySource.PERIOD: N_("estimate from a period's reading"),
    EnergySource.ANNUAL: N_("estimate from yearly consumption"),
    EnergySource.ENTERED: N_("entered by the operator"),
}
OUTCOMES = {
    Outcome.PASSED: N_("passed"),
    Outcome.FAILED: N_("failed"),
    Outcome.INCOMPLETE: N_("undecided"),
    Outcome.NOT_MEASURED: N_("not measured"),
}
ROLES = {
    Role.DISPATCHER: N_("dispatcher"),
    Role.CARE: N_("customer care"),
    Role.MANAGER: N_("manager"),
    Role.ADMINISTRATOR: N_("administrator"),
}
VERDICTS = {Verdict.UPHELD: N_("upheld"), Verdict.PARTLY: N_("partly upheld"), Verdict.REFUSED: N_("not upheld")}
URGENCIES = {
    Urgency.OVERDUE: N_("overdue"),
    Urgency.WEEK: N_("due this week"),
    Urgency.DECISION: N_("needs a decision"),
    Urgency.BLOCKED: N_("blocked"),
    Urgency.CORRECTION: N_("correction"),
    Urgency.LATER: N_("later"),
    Urgency.ONGOING: N_("ongoing"),
    Urgency.TIME_BARRED: N_("time-barred"),
}
OUTAGE_STATES = {
    OutageState.CANCELLED: N_("cancelled"),
    OutageState.EXCLUDED: N_("not counted"),
    OutageState.UNCONFIRMED: N_("unconfirmed"),
    OutageState.OVERRUNNING: N_("past its planned end"),
    OutageState.ONGOING: N_("ongoing"),
    OutageState.OVERRAN: N_("ended late"),
    OutageState.NOTICE_UNKNOWN: N_("notice missing"),
    OutageState.SCHEDULED: N_("scheduled"),
    OutageState.ENDED: N_("ended"),
}


VARIANTS = {
    "planned": N_("planned, without catastrophic"),
    "planned_with_catastrophic": N_("planned, with catastrophic"),
    "unplanned": N_("unplanned, without catastrophic"),
    "unplanned_with_catastrophic": N_("unplanned, with catastrophic"),
}


def name(names: Mapping[Code, str], code: Code | None) -> str:
    return _(names.get(code, code)) if code else ""


def basis(code: Basis) -> str:
    if code.topic == Topic.SERVICE:
        return _("service standard {number}", number=code.standard)
    return name(BASES, code)


def basis_in_words(code: Basis) -> str:
    """For those who do not know the standards by their numbers."""
    return f"{_(STANDARDS[code.standard])} (pkt {code.standard})" if code.topic == Topic.SERVICE else basis(code)


def kind(planned: bool) -> str:
    return name(KINDS, Kind.of(planned))


def scope(area: Scope) -> str:
    if area.ppe:
        return f"PPE {area.ppe}"
    if area.circuit:
        return _("Station {station}, circuit {circuit}", station=area.station, circuit=area.circuit)
    if area.station:
        return _("Station {station}", station=area.station)
    return _("Line {line}", line=area.line) if area.line else _("Whole network")


def short_scope(area: Scope) -> str:
    return " / ".join(filter(None, area))


def single_customer(contract: Contract) -> str:
    return ", ".join(filter(None, (contract.customer, contract.address)))


def reaching(those: Reaching) -> str:
    if those.contract:
        return single_customer(those.contract)
    count = n_("{count} point", "{count} points", those.points)
    return ": ".join(filter(None, (count, formats.first_few(those.stations, 3))))


def place(located: Place) -> str:
    """As a list of search results shows it."""
    if located.contract is None:
        return f"{scope(located.scope)} · {n_('{count} point', '{count} points', located.points)}"
    return " · ".join(filter(None, (customer(located.contract), address(located.contract), located.scope.ppe)))


def case(shown: Case) -> str:
    if isinstance(shown.record, Claim):
        return _("claim: {topic}", topic=name(TOPICS, shown.record.topic))
    return name(REQUESTS, shown.record.kind)


def cost(estimate: Cost) -> str:
    if not estimate.unknown:
        return formats.money(estimate.amount)
    unknown = n_("not known for {count} point", "not known for {count} points", estimate.unknown)
    return f"{formats.money(estimate.amount)} ({unknown})" if estimate.amount else unknown


def period(selection: Selection) -> str:
    text = str(selection.year)
    if selection.months != ALL_MONTHS:
        text = f"{', '.join(map(formats.month, selection.months))} {text}"
    return f"{text} · {scope(selection.scope)}"


def address(contract: Contract) -> str:
    return ", ".join(filter(None, (contract.address, contract.town)))


def addressee(contract: Contract) -> str:
    """The lines in a letter's window."""
    if contract.mailing_address:
        return f"{contract.customer}\n" + re.sub(r",? +(?=\d\d-\d{3} )", "\n", contract.mailing_address, count=1)
    return f"{contract.customer}\n{contract.address}\n{contract.postcode} {contract.town}".replace("\n\n", "\n")


def customer(contract: Contract) -> str:
    return marked(contract.customer, contract.dependence)


def marked(customer_name: str, dependence: str) -> str:
    """With a mark on those who depend on supply."""
    return f"(!) {customer_name} – {name(DEPENDENCE, dependence)}" if dependence else customer_name


def case_heading(shown: Case) -> str:
    return f"{shown.number} · {case(shown)} · {shown.contract.customer}"


def outage(shown: Outage) -> str:
    """Its number, if it has one, with where and when it began."""
    areas = formats.first_few(list(dict.fromkeys(scope(stage.scope) for stage in shown.stages)), 3)
    about = f"{areas}, {formats.moment(min(stage.start for stage in shown.stages))}"
    return f"{shown.number} ({about})" if shown.number else f"({about})"


def switch_state(closed: bool) -> str:
    return _("closed (on)") if closed else _("open (off)")


def off_by_plan(count: int) -> str:
    """Empty with none."""
    text = n_(
        "{count} point off by the plan only, unconfirmed", "{count} points off by the plan only, unconfirmed", count
    )
    return text if count else ""


def switch_order(switch: str, closed: bool) -> str:
    return _("Close {switch}", switch=switch) if closed else _("Open {switch}", switch=switch)
