"""The very provisions that a letter rests on. Their numbers are in the files of the dated law."""

from collections.abc import Iterator, Sequence
from datetime import date

from models.rules.bonifications import ZERO, Bonification
from models.rules.codes import OUTAGE_BASES, Basis, Formula, Topic
from models.rules.law import Law, Regulation, Terms, regulation_in_force
from models.rules.pricing import voltage_formula
from models.rules.records import Contract

_STANDARDS_IN_SYSTEM = (Basis.SERVICE_4, Basis.SERVICE_5, Basis.SERVICE_11)


def _level(contract: Contract) -> str:
    return "low" if contract.low else "higher"


def _limit(basis: Basis, contract: Contract, terms: Terms) -> Iterator[str]:
    """Where the contract should set a limit and none is recorded, the table's is used, so both are cited."""
    is_own = contract.own_limit(basis) is not None
    is_agreed = is_own and (not terms.binds(contract) or terms.limit(contract, basis) < terms.system.limits[basis])
    if is_agreed or not terms.binds(contract):
        yield "limits.contract"
    if not is_agreed:
        yield f"limits.{basis}"


def _of_amount(owed: Bonification) -> Iterator[str]:
    if owed.topic == Topic.SERVICE:
        yield f"service.{owed.basis.standard}"
    elif owed.topic == Topic.OUTAGE:
        yield f"outage.{_level(owed.contract)}"
        if any(line.formula == Formula.ENERGY for line in owed.lines):
            yield "outage.energy"
    else:
        key = voltage_formula(owed.lines[0].delta_u or ZERO, owed.terms) if owed.lines else owed.grants[-1].code_key
        yield f"voltage.{key}"
        if "voltage_week_earlier" in owed.choices:
            yield "voltage.energy"


def _of_deadline(owed: Bonification) -> Iterator[str]:
    """What is granted without a claim, or withdrawn, has no term."""
    if owed.by_neighbours_claim:
        yield "deadlines.neighbours"
    elif owed.deadline:
        yield f"deadlines.{_level(owed.contract) if owed.topic == Topic.OUTAGE else owed.topic}"
    yield "deadlines.credit"


def _of_duty(owed: Bonification) -> Iterator[str]:
    if owed.basis in _STANDARDS_IN_SYSTEM:
        yield f"service.{owed.basis.standard}"
    if owed.basis not in OUTAGE_BASES:
        return
    yield "limits.planned" if owed.basis.is_planned else "limits.unplanned"
    yield from _limit(owed.basis, owed.contract, owed.terms)
    if "unannounced" in owed.choices:
        yield "limits.unannounced"
    if not owed.basis.is_single:
        yield from ("limits.long", "limits.very_long")
    if {"catastrophic_in_sum", "catastrophic_outside_sum"}.intersection(owed.choices):
        yield "limits.catastrophic"


def of_bonifications(members: Sequence[Bonification], law: Law) -> list[str]:
    """An excess that straddles a change of law cites both acts."""
    rules: dict[Regulation, set[str]] = {}
    for owed in members:
        if owed.basis in (Basis.QUALITY, Basis.UNSTATED):
            continue
        first = owed.last_day if owed.topic == Topic.SERVICE else owed.day
        for tariff in regulation_in_force(law.tariff_regulations, first, owed.last_day):
            rules.setdefault(tariff, set()).update(_of_amount(owed), _of_deadline(owed))
        for system in regulation_in_force(law.system_regulations, first, owed.last_day):
            rules.setdefault(system, set()).update(_of_duty(owed))
    cited = [
        f"{act.cite(*rules[act])} – wysokość bonifikaty, termin jej udzielenia i rozliczenie"
        for act in law.tariff_regulations
        if act in rules
    ]
    cited += [f"{act.cite(*rules[act])} – {_about(rules[act])}" for act in law.system_regulations if rules.get(act)]
    if any(owed.basis == Basis.QUALITY for owed in members):
        cited.append("umowa – wysokość bonifikaty za parametry jakościowe inne niż napięcie")
    return cited


def _about(rules: set[str]) -> str:
    sections = {rule.partition(".")[0] for rule in rules}
    subjects = {"limits": "rodzaje przerw i ich dopuszczalny czas", "service": "standardy obsługi"}
    return "; ".join(subject for section, subject in subjects.items() if section in sections)


def of_refusal(topic: Topic, contract: Contract, first: date, last: date, law: Law) -> list[str]:
    """All that the days examined were held against."""
    tariffs = regulation_in_force(law.tariff_regulations, first, last)
    if topic == Topic.VOLTAGE:
        return [act.cite(f"voltage.{Formula.VOLTAGE_SMALL}", f"voltage.{Formula.VOLTAGE_LARGE}") for act in tariffs]
    limits = [rule for basis in OUTAGE_BASES for rule in _limit(basis, contract, law.terms_on(last))]
    return [
        *(act.cite(f"outage.{_level(contract)}", "outage.energy") for act in tariffs),
        *(act.cite(*limits) for act in regulation_in_force(law.system_regulations, first, last)),
    ]
