"""Adding, changing and removing the plain facts: prices, tariffs, claims, requests, breaches and the like."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal
from typing import Any

from models import law_files
from models.errors import Problem, Refusal
from models.inputs import validation
from models.inputs.choice_labels import STANDARDS
from models.inputs.datasets import DATASETS
from models.inputs.fields import Dataset
from models.results.cases import case_number
from models.results.lists import FactEntry, Origin
from models.results.questions import Question
from models.roles import Role
from models.rules import pricing
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract
from models.rules.declaring import DECLARED, Is
from models.rules.identity import is_same_event
from models.rules.law import PER_DAY, standard_fits
from models.rules.records import Breach, Claim, Contract, Operator, Point, Price, Request, Setting, Tariff, Wage
from models.store import facts as stored_facts
from models.store import points
from models.store.database import Connection
from resources.i18n import _
from services import forms
from services.recording import case_files, cases
from services.recording.fact_changes import Values, existing, give_way, store, unchanged
from services.register import settings
from services.register.change import Change
from services.register.register import Register


def key_of(dataset: Dataset, record: Any) -> tuple[Any, ...]:
    return tuple(getattr(record, name) for name in dataset.key)


def build(dataset: Dataset, values: Values, base: Any = None) -> Any:
    """A record from field values; what they lack comes from `base`."""
    assert dataset.record is not None
    known = {name: values[name] for name in DECLARED[dataset.record].fields if name in values}
    return stored_facts.changed(base, **known) if base else dataset.record(**known)


def related(connection: Connection, dataset: Dataset, point_ids: Iterable[int]) -> list[Any]:
    """The stored records that new ones could repeat or contradict."""
    assert dataset.record is not None
    return (
        stored_facts.having(connection, dataset.record, "point_id", point_ids)
        if "ppe" in dataset.by_name
        else stored_facts.load(connection, dataset.record)
    )


def problems(record: Any, contracts: Sequence[Contract], today: date) -> Iterator[Problem]:
    yield from validation.problems(record)
    for name in DECLARED[type(record)].marked(Is.PAST):
        if (getattr(record, name) or today) > today:
            yield Problem(_("This day is in the future."), name)
    if isinstance(record, Breach):
        yield from validation.standard_problems(record, nearest_contract(contracts, record.day))
    if isinstance(record, Setting):
        try:
            settings.check(record.key, record.value)
        except Refusal as refusal:
            yield Problem(str(refusal), "value")
        if record.first_day and record.key not in settings.SWITCHES:
            yield Problem(_("This setting has no first day."), "first_day")


def _corrects(old: object, new: object) -> bool:
    """Filling in what was empty, or editing a note, is no correction."""
    values = stored_facts.values_of(new)
    return any(
        was not in (None, "", values[name])
        for name, was in stored_facts.values_of(old).items()
        if name not in ("note", "source")
    )


def _repeats(dataset: Dataset, record: object, other: object) -> bool:
    if is_same_case(record, other):  # One case may show breaches of several standards.
        return getattr(record, "standard", None) == getattr(other, "standard", None)
    return key_of(dataset, record) == key_of(dataset, other)


def _has_same_figures(old: object, new: object) -> bool:
    values = stored_facts.values_of(new)
    described = ("first_day", "last_day", "note", "source")
    return all(was == values[name] for name, was in stored_facts.values_of(old).items() if name not in described)


def _apply_period(
    change: Change, old: Price | Tariff | None, new: Price | Tariff, others: Sequence[Any], since: date | None
) -> int:
    if old and since:
        if new.first_day not in (old.first_day, since):
            raise Refusal(_("This differs from the day of the change, given above. Which one is meant?"), "first_day")
        if not old.first_day < since <= new.last_day:
            raise Refusal(
                _(
                    "Give a day after the first one of {period}. To change all of it, choose “It was wrong”.",
                    period=validation.period(new),
                ),
                "since",
            )
        new = replace(new, first_day=since, id=0)
        give_way(change, old, replace(new, last_day=max(new.last_day, old.last_day)))
        old = None
    for other in others:
        if validation.overlap(new, other):
            if not change.reason:
                message = _("It overlaps the period {period}.", period=validation.period(other))
                advice = _("With a reason, it takes the days that it names and leaves the rest.")
                raise Refusal([Problem(message, "first_day"), Problem(advice, "reason")])
            give_way(change, other, new)
    return store(change, old, new)


def _values(connection: Connection, record: Any) -> dict[str, Any]:
    point = stored_facts.get(connection, Point, record.point_id) if hasattr(record, "point_id") else None
    return stored_facts.values_of(record) | ({"ppe": point.ppe} if point else {})


def form_values(register: Register, dataset_name: str, record_id: int) -> dict[str, Any]:
    """A record's values for its form. Saving needs them back, to notice others' changes."""
    with register.read() as connection:
        return _values(connection, _stored(connection, DATASETS[dataset_name], record_id))


def _stored(connection: Connection, dataset: Dataset, record_id: int) -> Any:
    assert dataset.record is not None
    return existing(connection, dataset.record, record_id)


def apply(change: Change, dataset: Dataset, values: Values, original: Values | None, since: date | None = None) -> int:
    """With `since`, a price or tariff changes from that day; without it, a stored record is corrected."""
    connection = change.connection
    old = _stored(connection, dataset, original["id"]) if original else None
    if original:
        unchanged(_values(connection, old), original)
    point_ids = [forms.point_id(connection, values["ppe"])] if "ppe" in dataset.by_name else []
    contracts = stored_facts.by_point(connection, Contract, point_ids)[point_ids[0]] if point_ids else []
    if point_ids:
        values = cases.with_claimant(values, contracts) | {"point_id": point_ids[0]}
    record = build(dataset, values, old)
    if isinstance(record, Claim) and record != old:
        record = cases.with_sources(connection, record)
    others = [other for other in related(connection, dataset, point_ids) if other.id != record.id]
    faults = list(problems(record, contracts, day_of(change.at)))
    is_period = isinstance(record, Price | Tariff)
    is_rekeyed = old is None or key_of(dataset, old) != key_of(dataset, record)
    if not faults and not is_period and is_rekeyed and any(_repeats(dataset, record, other) for other in others):
        advice = " " + _("If it is another case, give it its own number.") if "reference" in dataset.key else ""
        faults.append(Problem(_("This is already recorded.") + advice, dataset.key[-1] if dataset.key else ""))
    if faults:
        raise Refusal(faults)
    if record == old:
        return int(record.id)
    change.ask(*map(Question, validation.unlikely_in_form(dataset.name, values, original)))
    if isinstance(old, Claim | Request):
        cases.check_change(change, old, record)
    if is_period and old and _has_same_figures(old, record):
        since = None
    if old and since is None and dataset.record is not Operator and _corrects(old, record):
        change.need_reason()
    if isinstance(record, Claim | Request):
        return case_files.store_typed(change, old, record)
    return _apply_period(change, old, record, others, since) if is_period else store(change, old, record)


def save(
    register: Register,
    dataset_name: str,
    texts: Mapping[str, str],
    original: Values | None = None,
    reason: str = "",
    *,
    since: date | None = None,
) -> int:
    dataset = DATASETS[dataset_name]
    values = forms.parse(dataset.fields, texts)
    if not reason and "note" in values and dataset.by_name["note"].required:
        reason = values["note"]  # The record's own justification.
    with (
        register.write(dataset.role, reason) as change,
    ):
        if dataset.record in (Claim, Request):
            change.ask(*cases.about_old_receipt(values, original, day_of(change.at)))
        return apply(change, dataset, values, original, since)


def save_firms_claim(register: Register, texts: Mapping[str, str], reason: str = "") -> list[int]:
    """One claim, under one number, for every point of the claimant's NIP. Gives an id for each point."""
    dataset = DATASETS["claims"]
    values = forms.parse(dataset.fields, texts)
    with register.write(dataset.role, reason) as change:
        change.ask(*cases.about_old_receipt(values, None, day_of(change.at)))
        claim = existing(change.connection, Claim, apply(change, dataset, values, None))
        others = cases.firms_other_contracts(change.connection, claim)
        numbered = replace(claim, reference=case_number(claim))
        if numbered != claim:
            store(change, claim, numbered)
        added = [claim.id]
        for contract in others:
            copy = replace(
                numbered, id=0, point_id=contract.point_id, customer_id=contract.customer_id, outages="", sources=""
            )
            if not any(
                _repeats(dataset, copy, other) for other in related(change.connection, dataset, [contract.point_id])
            ):
                added.append(case_files.store_typed(change, None, copy))
    return added


def save_all(register: Register, dataset_name: str, rows: Iterable[Values], reason: str = "") -> None:
    """Add several records, all or none."""
    with register.write(DATASETS[dataset_name].role, reason) as change:
        for values in rows:
            apply(change, DATASETS[dataset_name], values, None)


def remove(register: Register, dataset_name: str, original: Values, reason: str) -> None:
    dataset = DATASETS[dataset_name]
    with register.write(dataset.role, reason) as change:
        change.need_reason()
        old = _stored(change.connection, dataset, original["id"])
        unchanged(_values(change.connection, old), original)
        store(change, old, None)


def set_up(register: Register, texts: Mapping[str, Mapping[str, str]], logo: str = "", out_of_court: str = "") -> None:
    """The first start: the operator, with a tariff and a price where given. Fields are named `kind.field`."""
    with register.write(Role.ADMINISTRATOR) as change:
        faults = []
        for name, typed in texts.items():
            try:
                apply(change, DATASETS[name], forms.parse(DATASETS[name].fields, typed), None)
            except Refusal as refusal:
                faults += [problem._replace(field=f"{name}.{problem.field}") for problem in refusal.problems]
        if faults:
            raise Refusal(faults)
        settings.put(change, "logo", logo)
        if out_of_court:
            settings.check(settings.OUT_OF_COURT, out_of_court)
            settings.put(change, settings.OUT_OF_COURT, out_of_court)


def _day_of(case: Claim | Request | Breach) -> date:
    return case.day if isinstance(case, Breach) else case.received


def is_same_case(first: object, other: object) -> bool:
    """By its point and number, whatever has been corrected in it."""
    if not (isinstance(first, Claim | Request | Breach) and isinstance(other, Claim | Request | Breach)):
        return False
    same_number = first.reference != "" and (first.point_id, first.reference) == (other.point_id, other.reference)
    return same_number and is_same_event(first.reference, _day_of(first), _day_of(other))


_DATED_BY = ("first_day", "year", "day", "start")


def _shipped_wages(stored: Sequence[Wage]) -> list[FactEntry]:
    own_years = {wage.year for wage in stored}
    wages = law_files.shipped().law.wages.values()
    return [FactEntry(asdict(wage), Origin.SHIPPED) for wage in wages if wage.year not in own_years]


def _shipped_prices(stored: Sequence[Price]) -> Iterator[FactEntry]:
    shipped = law_files.shipped()
    for prices, origin in ((shipped.law.prices, Origin.SHIPPED), (shipped.unconfirmed_prices, Origin.UNCONFIRMED)):
        for price in prices:
            if not any(
                entered.first_day <= price.first_day and price.last_day <= entered.last_day for entered in stored
            ):
                yield FactEntry(asdict(price), origin)


def listed_facts(register: Register, dataset_name: str) -> list[FactEntry]:
    """The latest first."""
    dataset = DATASETS[dataset_name]
    assert dataset.record is not None
    with register.read() as connection:
        stored: list[Any] = stored_facts.load(connection, dataset.record)
        point_ids = {fact.point_id for fact in stored} if "ppe" in dataset.by_name else set()
        named = points.named(connection, point_ids, register.when().today)
    listed = []
    for record in stored:
        values = stored_facts.values_of(record)
        if named:
            point, contract = named[record.point_id]
            listed.append(FactEntry(values | {"ppe": point.ppe}, Origin.ENTERED, contract.customer))
        else:
            listed.append(FactEntry(values, Origin.ENTERED))
    if dataset.record is Wage:
        listed += _shipped_wages(stored)
    elif dataset.record is Price:
        listed += _shipped_prices(stored)
    dated_by = next((name for name in _DATED_BY if name in dataset.by_name), "id")
    return sorted(listed, key=lambda entry: entry.values[dated_by], reverse=True)


def recordable_standards(register: Register | None = None, ppe: str = "") -> list[int]:
    """The service standards that a clerk may record: at the point's voltage, or with no register at any."""
    standards = [standard for standard in STANDARDS if standard not in PER_DAY]
    if register is None:
        return standards
    with register.read() as connection:
        point_id = forms.point_id(connection, ppe)
        contract = points.named(connection, [point_id], register.when().today)[point_id].contract
    return [standard for standard in standards if standard_fits(standard, contract.low)]


def deviation_percent(volts: Decimal, nominal: Decimal) -> Decimal:
    return pricing.deviation_percent(volts, nominal)


def voltage_band(day: date) -> Decimal:
    return law_files.shipped().law.terms_on(day).voltage_band
