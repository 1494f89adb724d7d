"""What an import means, in plain words and as JSON."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from models.inputs.datasets import DATASETS
from models.results.history import (
    Meaning,
    Money,
    OutageRow,
    OutagesMeaning,
    PointsMeaning,
    ProfilesMeaning,
    ReadingsMeaning,
    RowsMeaning,
    Worth,
)
from presentation import field_text, labels
from presentation.formats import day, duration, iso_utc, moment, money, number
from presentation.json_output import seconds
from resources.i18n import N_, _, n_

_SHOWN_VALUES = 8
_SUMS = {
    "owed": N_("Bonifications owed in the whole register: {change}."),
    "to_grant": N_("Of that, not yet granted: {change}."),
    "awaiting_claim": N_("Awaiting a claim: {change}."),
    "ongoing": N_("Accrued so far by interruptions with no end: {change}."),
}


class Sentence(NamedTuple):
    text: str
    is_warning: bool = False


def _already_stored(count: int) -> str:
    return n_("{count} record is already stored.", "{count} records are already stored.", count)


def to_do(added: int, replaced: int, unchanged: int) -> str:
    parts = (
        added and n_("{count} record will be added.", "{count} records will be added.", added),
        replaced and n_("{count} record will be replaced.", "{count} records will be replaced.", replaced),
        not (added or replaced) and _("There is nothing new."),
        unchanged and _already_stored(unchanged),
    )
    return " ".join(part for part in parts if part)


def done(added: int, replaced: int, unchanged: int) -> str:
    parts = (
        added and n_("Added {count} record.", "Added {count} records.", added),
        replaced and n_("Replaced {count} record.", "Replaced {count} records.", replaced),
        not (added or replaced) and _("There is nothing new."),
        unchanged and _already_stored(unchanged),
    )
    return " ".join(part for part in parts if part)


def _outage_row(outage_row: OutageRow) -> str:
    since = _("from {start}", start=moment(outage_row.start))
    row = _("row {row}", row=outage_row.row)
    place = labels.scope(outage_row.scope) if any(outage_row.scope) else ""
    return ", ".join(filter(None, (outage_row.number, outage_row.area, place, since))) + f" ({outage_row.file}, {row})"


def _outages(meaning: OutagesMeaning) -> Iterator[Sentence]:
    yield Sentence(
        n_(
            "{count} outage ({planned}, {unplanned}), from {start} to {end}.",
            "{count} outages ({planned}, {unplanned}), from {start} to {end}.",
            meaning.outages,
            planned=n_("{count} planned", "{count} planned", meaning.planned),
            unplanned=n_("{count} unplanned", "{count} unplanned", meaning.outages - meaning.planned),
            start=moment(meaning.start),
            end=moment(meaning.end),
        )
    )
    if (longest := meaning.longest) and longest.end:
        length = duration(longest.end - longest.start)
        yield Sentence(_("The longest lasted {length}: {outage}.", length=length, outage=_outage_row(longest)))
    if meaning.oldest_open:
        text = n_(
            "{count} outage has no end, so it is still under way: {outage}.",
            "{count} outages have no end, so they are still under way. The oldest: {outage}.",
            meaning.open,
            outage=_outage_row(meaning.oldest_open),
        )
        yield Sentence(text, True)
    else:
        yield Sentence(_("Every outage has an end."))


def _points(meaning: PointsMeaning) -> Iterator[Sentence]:
    groups = ", ".join(f"{name} – {number(count)}" for name, count in meaning.groups.items())
    yield Sentence(
        n_(
            "{count} delivery point. By connection group: {groups}.",
            "{count} delivery points. By connection group: {groups}.",
            meaning.points,
            groups=groups,
        )
    )
    if meaning.sample:
        lines = labels.addressee(meaning.sample).strip().splitlines()
        yield Sentence("\n    ".join((_("A letter would be addressed like this:"), *lines)))
    if meaning.without_address:
        yield Sentence(
            n_(
                "{count} point has no address in the file.",
                "{count} points have no address in the file.",
                meaning.without_address,
            ),
            True,
        )
    if meaning.without_annual_use:
        yield Sentence(
            n_(
                "{count} point has no yearly consumption in the file.",
                "{count} points have no yearly consumption in the file.",
                meaning.without_annual_use,
            )
        )


def _readings(meaning: ReadingsMeaning) -> Iterator[Sentence]:
    yield Sentence(
        n_(
            "{count} reading {points}, from {start} to {end}. Energy drawn: {energy} kWh.",
            "{count} readings {points}, from {start} to {end}. Energy drawn: {energy} kWh.",
            meaning.readings,
            start=moment(meaning.start),
            end=moment(meaning.end),
            points=n_("of {count} delivery point", "of {count} delivery points", meaning.points),
            energy=number(meaning.energy_kwh, 0),
        )
    )
    if meaning.points_with_gaps:
        text = n_(
            "{count} point has gaps in its readings; {length} missing in all.",
            "{count} points have gaps in their readings; {length} missing in all.",
            meaning.points_with_gaps,
            length=duration(meaning.missing),
        )
        yield Sentence(text, True)
    if meaning.overlapping:
        text = n_(
            "The readings of {count} point overlap. This sum counts the shared energy twice; bonifications do not.",
            "The readings of {count} points overlap. This sum counts the shared energy twice; bonifications do not.",
            meaning.overlapping,
        )
        yield Sentence(text, True)
    elif not meaning.points_with_gaps:
        yield Sentence(_("The readings have no gaps."))


def _profiles(meaning: ProfilesMeaning) -> Sentence:
    named = {"groups": ", ".join(meaning.groups), "first": day(meaning.first_day), "last": day(meaning.last_day)}
    return Sentence(_("Standard profiles from {first} to {last}, for the groups: {groups}.", **named))


def _rows(meaning: RowsMeaning) -> Iterator[Sentence]:
    dataset = DATASETS[meaning.dataset]
    parts = [n_("{kind} – {count} row.", "{kind} – {count} rows.", meaning.rows, kind=_(dataset.label))]
    if meaning.points:
        parts.append(
            n_("The file names {count} delivery point.", "The file names {count} delivery points.", meaning.points)
        )
    if meaning.first_day:
        parts.append(_("Dates from {first} to {last}.", first=day(meaning.first_day), last=day(meaning.last_day)))
    if meaning.amount is not None:
        parts.append(_("The amounts add up to {amount}.", amount=money(meaning.amount)))
    yield Sentence(" ".join(parts))
    values = [
        f"{field.title}: {text[:60]}"
        for field in dataset.columns
        if field.name in meaning.sample and (text := field_text.shown(field, meaning.sample[field.name]))
    ]
    yield Sentence(_("The first row reads – {values}.", values="; ".join(values[:_SHOWN_VALUES])))


def _change(before: Decimal, after: Decimal) -> str:
    if before == after:
        return _("{amount}, as before", amount=money(after))
    difference = f"{'+' if after > before else '−'}{money(abs(after - before))}"
    return _(
        "{before} now, {after} after the import ({difference})",
        before=money(before),
        after=money(after),
        difference=difference,
    )


def _money(amounts: Money) -> Iterator[Sentence]:
    for name, text in _SUMS.items():
        before, after = getattr(amounts.before, name), getattr(amounts.after, name)
        repeats_owed = name == "to_grant" and (before, after) == (amounts.before.owed, amounts.after.owed)
        if name == "owed" or (before != after and not repeats_owed):
            yield Sentence(_(text, change=_change(before, after)), name == "ongoing" and after > before)
    if amounts.before.unpriced or amounts.after.unpriced:
        text = n_(
            "After the import these sums leave out {count} bonification that cannot be priced (now {before}).",
            "After the import these sums leave out {count} bonifications that cannot be priced (now {before}).",
            amounts.after.unpriced,
            before=number(amounts.before.unpriced),
        )
        yield Sentence(text, amounts.after.unpriced > amounts.before.unpriced)


def sentences(meanings: Sequence[Meaning], amounts: Money | None) -> Iterator[Sentence]:
    for meaning in meanings:
        match meaning:
            case OutagesMeaning():
                yield from _outages(meaning)
            case PointsMeaning():
                yield from _points(meaning)
            case ReadingsMeaning():
                yield from _readings(meaning)
            case ProfilesMeaning():
                yield _profiles(meaning)
            case RowsMeaning():
                yield from _rows(meaning)
    if amounts:
        yield from _money(amounts)


def _row_json(outage_row: OutageRow | None) -> dict[str, Any] | None:
    if outage_row is None:
        return None
    times = {
        "start": iso_utc(outage_row.start),
        "end": outage_row.end and iso_utc(outage_row.end),
        "seconds": outage_row.end and seconds(outage_row.end - outage_row.start),
    }
    return {
        "file": outage_row.file,
        "row": outage_row.row,
        "number": outage_row.number,
        **outage_row.scope._asdict(),
        "area": outage_row.area,
        **times,
    }


def _meaning_json(meaning: Meaning) -> tuple[str, dict[str, Any]]:
    fields = meaning._asdict()
    match meaning:
        case OutagesMeaning():
            rows = {"longest": _row_json(meaning.longest), "oldest_open": _row_json(meaning.oldest_open)}
            span = {"start": iso_utc(meaning.start), "end": iso_utc(meaning.end)}
            return "outages", fields | span | rows | {"unplanned": meaning.outages - meaning.planned}
        case PointsMeaning():
            sample = fields.pop("sample")
            return "points", fields | {"sample_address": sample and labels.addressee(sample).strip().splitlines()}
        case ReadingsMeaning():
            fields["missing_seconds"] = seconds(fields.pop("missing"))
            span = {"start": iso_utc(meaning.start), "end": iso_utc(meaning.end)}
            return "consumption", fields | span | {"energy_kwh": f"{meaning.energy_kwh.normalize():f}"}
        case ProfilesMeaning():
            return "profiles", fields | {"first_day": str(meaning.first_day), "last_day": str(meaning.last_day)}
        case RowsMeaning():
            texts = {name: fields[name] for name in ("first_day", "last_day", "amount")}
            texts = {name: None if value is None else str(value) for name, value in texts.items()}
            return meaning.dataset, {"rows": meaning.rows, "points": meaning.points, **texts}


def _worth_json(worth: Worth) -> dict[str, Any]:
    return {**{name: f"{getattr(worth, name):.2f}" for name in _SUMS}, "unpriced": worth.unpriced}


def as_json(meanings: Sequence[Meaning], amounts: Money | None) -> dict[str, Any]:
    """The keys `meaning`, by kind of file, and `money`."""
    return {
        "meaning": dict(map(_meaning_json, meanings)) or None,
        "money": amounts and {"before": _worth_json(amounts.before), "after": _worth_json(amounts.after)},
    }
