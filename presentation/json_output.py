"""Results as JSON. Scripts rely on the keys, which are the same in every language."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from more_itertools import map_reduce

from models.errors import Problem
from models.results.calls import Caller
from models.results.history import Batch
from models.results.letters import Held, Issued
from models.results.points import PointInterruption
from models.results.questions import Effect
from models.results.summary import NamedOutage, Summary, Totals, indices_as_json
from models.rules.accounts import Account
from models.rules.bonifications import Bonification, Line
from models.rules.codes import Kind
from models.rules.indices import Tally
from models.rules.quality import Analysis, Omission
from presentation import explain, formats
from presentation.formats import iso_utc


def _text(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def seconds(length: int) -> int | float:
    return length // 1000 if length % 1000 == 0 else length / 1000


def _portion_json(printed: explain.Printed) -> dict[str, str]:
    figures = {name: f"{getattr(printed, name).normalize():f}" for name in ("kwh", "part", "whole")}
    return figures | {"start": formats.iso_utc(printed.start), "end": formats.iso_utc(printed.end)}


def _line_json(line: Line) -> dict[str, Any]:
    """Only the fields that its formula uses, and always the amount."""
    fields: dict[str, Any] = {}
    for name, value in line._asdict().items():
        if value is None and name != "amount":
            continue
        if name in ("start", "end"):
            fields[name] = formats.iso_utc(value)
        elif name == "portions":
            fields[name] = [_portion_json(printed) for printed in explain.printable_profile_sums(line)]
        elif isinstance(value, Decimal):
            fields[name] = _text(value)
        elif isinstance(value, date):
            fields[name] = value.isoformat()
        else:
            fields[name] = value
    return fields


def _tally(tally: Tally) -> dict[str, Any]:
    return {"count": tally.number, "minutes": str(formats.minutes(tally.length))}


def _totals(totals: Totals) -> dict[str, Any]:
    sums = asdict(totals)
    return {name: str(value) if isinstance(value, Decimal) else value for name, value in sums.items()}


def _totals_by(key: str, figures: Summary, name_of: Callable[[Bonification], str]) -> list[dict[str, Any]]:
    groups = map_reduce(figures.bonifications, name_of)
    return [{key: name, **_totals(Totals.of(groups[name], figures.today))} for name in sorted(groups)]


def _outage(year_summary: Summary, outage: NamedOutage) -> dict[str, Any]:
    sums = outage.sums
    times = {"start": iso_utc(sums.start), "end": None if sums.ongoing else iso_utc(sums.end)}
    figures = _tally(sums.tally) | {"saidi": _text(year_summary.current.saidi(sums.tally.length))}
    return {"number": outage.number, "area": outage.area, "cause": outage.cause, **times, **figures}


def _for_managers(figures: Summary) -> dict[str, Any]:
    major, energy, outages = figures.major_events, figures.sums.undelivered, figures.sums.outages
    repair = figures.mean_repair_time
    return {
        "as_of": figures.today.isoformat(),
        "unfinished": figures.is_unfinished,
        "saidi_target": _text(figures.target),
        "outages": {"all": outages.total, **{kind: outages.by_kind.get(kind, 0) for kind in Kind}},
        "late_answers": figures.late_answers.claims,
        "asai": _text(figures.asai),
        "mean_repair_seconds": None if repair is None else seconds(repair),
        "undelivered": {
            "energy_kwh": _text(energy.kwh),
            "known_points": energy.known_points,
            "unknown_points": energy.unknown_points,
        },
        "major_events": {
            "threshold": _text(major.threshold),
            "days": [{"day": day.isoformat(), "saidi": _text(saidi)} for day, saidi in major.days.items()],
            "saidi_without": _text(major.saidi_without),
        },
        "by_day": [
            {"day": day.isoformat(), **_tally(tally), "saidi": _text(figures.current.saidi(tally.length))}
            for day, tally in figures.current.days.items()
        ],
        "worst_outages": [_outage(figures, outage) for outage in figures.worst_outages],
        "earlier": [
            {"year": year_figures.year, **indices_as_json(year_figures.indices)} for year_figures in figures.earlier
        ],
    }


def summary(figures: Summary) -> dict[str, Any]:
    outages = figures.sums.outages
    return indices_as_json(figures.indices) | {
        "year": figures.selection.year,
        "months": list(figures.selection.months),
        "empty": figures.is_empty,
        "previous": indices_as_json(figures.previous) if figures.previous else None,
        "published": indices_as_json(figures.published) if figures.published else None,
        "by_class": [
            {"kind": kind, "class": name, **_tally(tally)} for (kind, name), tally in sorted(figures.by_class.items())
        ],
        "by_month": [
            {"month": month, "kind": kind, **_tally(tally), "outages": outages.by_month[month, kind]}
            for (month, kind), tally in sorted(figures.by_month.items())
        ],
        "by_cause": [
            {"cause": cause, **_tally(tally), "outages": outages.by_cause[cause]}
            for cause, tally in sorted(figures.by_cause.items())
        ],
        "worst_stations": [
            {"station": name, **_tally(tally), "outages": outages.by_station[name]}
            for name, tally in figures.worst_stations
        ],
        "worst_points": [{"ppe": point.ppe, **_tally(point.tally)} for point in figures.worst_points],
        "over_limit": sorted({bonification.point.ppe for bonification in figures.bonifications if bonification.excess}),
        "bonifications": _totals(figures.totals),
        "by_basis": _totals_by("basis", figures, lambda bonification: bonification.basis),
        "by_seller": _totals_by("seller", figures, lambda bonification: bonification.contract.seller),
        **_for_managers(figures),
    }


def bonification(owed: Bonification) -> dict[str, Any]:
    """The same in every language. `settle` prints it, and a letter keeps it."""
    return {
        "ppe": owed.point.ppe,
        "customer": owed.contract.customer,
        "basis": owed.basis,
        "date": owed.day.isoformat(),
        "excess_seconds": seconds(owed.excess.length) if owed.excess else None,
        "energy_kwh": _text(owed.energy_kwh),
        "amount": _text(owed.amount),
        "status": owed.status,
        "time_barred": owed.time_barred,
        "deadline": owed.deadline.isoformat() if owed.deadline else None,
        "missing": owed.missing,
        "granted": _text(owed.granted) if owed.grants else None,
        "waived": _text(owed.waived) if owed.waived else None,
        "letters": [number for grant in owed.grants for number in grant.letters],
        "manual_reason": owed.manual_note or None,
        "choices": list(owed.choices),
        "lines": [_line_json(line) for line in owed.lines],
    }


def letter(issued: Issued) -> dict[str, Any]:
    return {
        "number": issued.number,
        "kind": issued.document_type,
        "ppe": issued.ppe,
        "amount": _text(issued.amount),
        "file": str(issued.file),
        "by_email": issued.by_email,
    }


def interruptions(cuts: Sequence[PointInterruption]) -> list[dict[str, Any]]:
    """Many points share an interruption, so each is worded once."""
    shared = {
        cut: {
            "kind": cut.kind,
            "start": formats.iso_utc(cut.start),
            "seconds": seconds(cut.length),
            "class": duration_class,
            "ongoing": cut.ongoing,
        }
        for cut, duration_class in {
            (point_interruption.interruption, point_interruption.duration_class) for point_interruption in cuts
        }
    }
    return [{"ppe": point_interruption.ppe, **shared[point_interruption.interruption]} for point_interruption in cuts]


def quality(analysis: Analysis) -> dict[str, Any]:
    weeks = [
        {
            "start": formats.iso_utc(week.start),
            "samples": week.samples,
            "left_out": week.left_out,
            **{str(verdict.parameter): verdict.outcome for verdict in week.verdicts},
        }
        for week in analysis.weeks
    ]
    days = [
        {"date": str(voltage_day.day), "deviation": str(voltage_day.deviation), "hours": str(voltage_day.hours)}
        for voltage_day in analysis.days
    ]
    left_out = {str(cause): analysis.left_out.get(cause, 0) for cause in Omission}
    blackouts = [{"start": iso_utc(blackout.start), "end": iso_utc(blackout.end)} for blackout in analysis.blackouts]
    return {"weeks": weeks, "days": days, "left_out": left_out, "blackouts": blackouts}


def batch(imported: Batch) -> dict[str, Any]:
    return {
        "id": imported.id,
        "who": imported.who,
        "kinds": ",".join(imported.datasets),
        "files": imported.files,
        "added": imported.added,
        "replaced": imported.replaced,
        "undone": imported.undone,
    }


def problem(fault: Problem) -> dict[str, Any]:
    return {
        "file": fault.file,
        "row": fault.row,
        "column": fault.column,
        "value": fault.value,
        "message": fault.message,
    }


def account(shown: Account) -> dict[str, Any]:
    sums = {
        name: _text(getattr(shown, name)) for name in ("owed", "granted", "paid", "waived", "handed_over", "balance")
    }
    blocked = sum(bonification.missing is not None for bonification in shown.bonifications)
    return {
        "ppe": shown.point.ppe,
        "customer": shown.contract.customer,
        **sums,
        "blocked": blocked,
        "needs_decision": shown.needs_decision,
    }


def held(account: Held) -> dict[str, Any]:
    return {"ppe": account.ppe, "customer": account.customer, "amount": _text(account.amount), "why": account.why}


def effect(moved: Effect) -> dict[str, Any]:
    return {
        "ppe": moved.ppe,
        "customer": moved.customer,
        "before": _text(moved.before),
        "after": _text(moved.after),
        "granted": _text(moved.granted),
    }


def caller(who: Caller) -> dict[str, Any]:
    times = {"off_since": who.off_since, "expected_return": who.expected_return}
    times["suspended_since"] = who.suspended_since
    times["next_planned"] = who.next_planned.stage.start if who.next_planned else None
    return {
        "ppe": who.point.ppe,
        "customer": who.contract.customer,
        "address": who.contract.address,
        "town": who.contract.town,
        "dependence": who.contract.dependence or None,
        **{name: None if at is None else iso_utc(at) for name, at in times.items()},
    }
