"""A year's figures, and the tables in which every screen and export shows them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from models.rules.bonifications import ZERO, Bonification, total
from models.rules.calendar import MINUTE
from models.rules.codes import Basis, DurationClass, Kind, Status
from models.rules.indices import LASTING, VARIANTS, Indices, Tally
from models.rules.records import Scope
from models.rules.rounding import round_half_up
from models.rules.terms import CLASSES
from presentation import formats, labels
from presentation.listing import Column, Listing, Row
from resources.i18n import N_, _

ALL_MONTHS = tuple(range(1, 13))
TITLES = {
    "indices": N_("Indices"),
    "classes": N_("By class and kind"),
    "months": N_("By month"),
    "causes": N_("By cause"),
    "stations": N_("Worst stations"),
    "points": N_("Worst points"),
    "kinds": N_("Bonifications by kind"),
    "sellers": N_("Bonifications by seller"),
    "over": N_("Points over a limit"),
}


class Selection(NamedTuple):
    year: int
    months: tuple[int, ...] = ALL_MONTHS
    scope: Scope = Scope()

    @property
    def whole(self) -> bool:
        return self.months == ALL_MONTHS and not any(self.scope)


class Drill(NamedTuple):
    """Which rows stand behind a figure. None is no restriction."""

    rows: str  # interruptions, bonifications or customers
    previous: bool = False
    kind: str | None = None
    classes: tuple[str, ...] = CLASSES
    cause: str | None = None
    month: int | None = None
    station: str | None = None
    ppe: str | None = None
    basis: str | None = None
    seller: str | None = None
    part: str | None = None


def parts(each: Bonification) -> dict[str, Decimal | int]:
    """What a bonification adds to each figure of the summary."""
    found: dict[str, Decimal | int] = {"all": 1}
    if each.grants:
        found |= {"granted": each.granted, "lettered": 1}
        if each.deadline is None or min(grant.first_day for grant in each.grants) <= each.deadline:
            found["in_time"] = 1
    if each.difference is None:
        found["blocked"] = 1
    elif each.status != Status.GRANTED:
        found[each.status if each.status in ("awaiting_claim", "ongoing") else "due"] = each.difference
    return found


def add_up(bonifications: Iterable[Bonification]) -> dict[str, Any]:
    sums: dict[str, Any] = dict.fromkeys(("granted", "due", "awaiting_claim", "ongoing"), ZERO)
    sums |= dict.fromkeys(("all", "blocked", "lettered", "in_time"), 0)
    for each in bonifications:
        for name, value in parts(each).items():
            sums[name] += value
    return sums


def minutes(length: int) -> Decimal:
    return round_half_up(Decimal(length) / MINUTE, 2)


@dataclass(frozen=True)
class Summary:
    selection: Selection
    indices: Indices
    previous: Indices | None
    """None where the previous year has no data."""
    by_class: Mapping[tuple[Kind, DurationClass], Tally]
    by_cause: Mapping[str, Tally]
    by_month: Mapping[tuple[int, Kind], Tally]
    """Like the other rankings, it counts interruptions longer than three minutes."""
    worst_stations: Sequence[tuple[str, Tally]]
    worst_points: Sequence[tuple[str, str, Tally]]
    bonifications: Sequence[Bonification]
    customers_note: str = ""
    published: Mapping[str, Any] | None = None
    """`figures` as they were when the year was closed."""

    @property
    def notice(self) -> str:
        empty = (
            ""
            if self.by_class or self.bonifications
            else _("There are no interruptions or bonifications in this period.")
        )
        none = (
            ""
            if self.indices.customers
            else _("There are no customers under contract on 31 December, so the indices cannot be calculated.")
        )
        return f"{empty} {none}".strip()

    @property
    def period(self) -> str:
        year, months, scope = self.selection
        text = str(year) if months == ALL_MONTHS else f"{', '.join(map(formats.month, months))} {year}"
        return f"{text} · {labels.scope(scope)}"

    def cost_by_month(self) -> dict[int, Decimal]:
        costs = dict.fromkeys(self.selection.months, ZERO)
        for each in self.bonifications:
            costs[each.day.month] += each.amount or ZERO
        return costs

    def figures(self) -> dict[str, Any]:
        """The published figures, as JSON has them."""
        return index_figures(self.indices)

    def differences(self) -> list[tuple[str, str | None, str | None]]:
        """The published figures that the facts no longer give: name, then, now."""
        if self.published is None:
            return []
        then, now = _flat(self.published), _flat(self.figures())
        return [(name, then.get(name), value) for name, value in now.items() if then.get(name) != value]

    def tables(self) -> dict[str, Listing]:
        return {
            "indices": self._indices(),
            "classes": self._classes(),
            "months": self._months(),
            "causes": _ranking(
                _(TITLES["causes"]),
                _("Cause"),
                [(name or _("(not given)"), tally, {"cause": name}) for name, tally in self.by_cause.items()],
            ),
            "stations": _ranking(
                _(TITLES["stations"]),
                _("Station"),
                [(name or _("(not given)"), tally, {"station": name}) for name, tally in self.worst_stations],
            ),
            "points": _ranking(
                _(TITLES["points"]),
                _("Delivery point"),
                [(f"{ppe} {name}", tally, {"ppe": ppe}) for ppe, name, tally in self.worst_points],
            ),
            "kinds": self._bonifications(_(TITLES["kinds"]), _("Basis"), "basis"),
            "sellers": self._bonifications(_(TITLES["sellers"]), _("Seller"), "seller"),
            "over": self._over(),
        }

    def _indices(self) -> Listing:
        year, now, then = self.selection.year, self.indices, self.previous
        columns = [Column(_("Index")), Column(str(year), "number"), Column(str(year - 1), "number", {"previous": True})]
        rows = []
        for name, unit in (("saidi", " [min]"), ("saifi", ""), ("caidi", " [min]")):
            for variant, (kind, classes) in VARIANTS.items():
                title = f"{name.upper()}{unit}: {labels.name(labels.VARIANTS, variant)}"
                cells = (title, getattr(now, name)[variant], getattr(then, name)[variant] if then else None)
                rows.append((f"{name}.{variant}", Row(cells, Drill("interruptions", kind=kind, classes=classes))))
        rows.append(
            (
                "maifi",
                Row(("MAIFI", now.maifi, then.maifi if then else None), Drill("interruptions", classes=("short",))),
            )
        )
        rows.append(
            (
                "customers",
                Row((_("Number of customers"), now.customers, then.customers if then else None), Drill("customers")),
            )
        )
        if self.published is None:
            return Listing(_(TITLES["indices"]), columns, [row for _name, row in rows])
        published, compared = _flat(self.published), []
        for name, row in rows:
            old = None if (text := published.get(name)) is None else Decimal(text)
            change = None if old is None or row.cells[1] is None else row.cells[1] - old
            compared.append(Row((*row.cells, old, change), row.key, "warn" if change else ""))
        return Listing(
            _(TITLES["indices"]),
            [*columns, Column(_("Published"), "number"), Column(_("Difference"), "number")],
            compared,
        )

    def _classes(self) -> Listing:
        rows = []
        for name in CLASSES:
            planned, unplanned = (self.by_class.get((kind, name), Tally()) for kind in labels.KINDS)
            cells = (
                labels.name(labels.CLASSES, name),
                planned.number,
                minutes(planned.length),
                unplanned.number,
                minutes(unplanned.length),
            )
            rows.append(Row(cells, Drill("interruptions", classes=(name,))))
        return Listing(_(TITLES["classes"]), [Column(_("Class")), *_kind_columns()], rows)

    def _months(self) -> Listing:
        rows = []
        for month, cost in self.cost_by_month().items():
            planned, unplanned = (self.by_month.get((month, kind), Tally()) for kind in labels.KINDS)
            cells = (
                formats.month(month),
                planned.number,
                minutes(planned.length),
                unplanned.number,
                minutes(unplanned.length),
                cost,
            )
            rows.append(Row(cells, Drill("interruptions", classes=LASTING, month=month)))
        columns = [Column(_("Month")), *_kind_columns(), Column(_("Bonifications"), "money", {"rows": "bonifications"})]
        return Listing(_(TITLES["months"]), columns, rows, footer=_("Interruptions longer than 3 minutes."))

    def _bonifications(self, title: str, heading: str, field: str) -> Listing:
        groups: dict[str, list[Bonification]] = defaultdict(list)
        for each in self.bonifications:
            groups[each.basis if field == "basis" else each.contract.seller].append(each)
        shown = (
            ("all", _("Count"), "integer"),
            ("granted", _("Granted"), "money"),
            ("due", _("Due"), "money"),
            ("awaiting_claim", _("Owed if claimed"), "money"),
            ("ongoing", _("Ongoing"), "money"),
            ("blocked", _("Blocked"), "integer"),
            ("lettered", _("In letters"), "integer"),
            ("in_time", _("Granted in time"), "integer"),
        )

        def row(name: str, members: Sequence[Bonification], **narrow: Any) -> Row:
            sums = add_up(members)
            return Row((name, *(sums[part] for part, _title, _type in shown)), Drill("bonifications", **narrow))

        rows = [
            row(
                labels.basis(Basis(code)) if field == "basis" else code or _("(not given)"),
                groups[code],
                **{field: code},
            )
            for code in sorted(groups, key=lambda code: (len(code) if code.startswith("service_") else 0, code))
        ]
        columns = [Column(heading), *(Column(name, kind, {"part": part}) for part, name, kind in shown)]
        footer = _("Blocked bonifications have no amount yet and are in no total.")
        return Listing(title, columns, [*rows, row(_("Total"), self.bonifications)], footer=footer)

    def _over(self) -> Listing:
        groups: dict[tuple[str, str], list[Bonification]] = defaultdict(list)
        for each in self.bonifications:
            if each.excess:
                groups[each.point.ppe, each.contract.customer].append(each)
        rows = []
        for (ppe, customer), members in groups.items():
            blocked = sum(each.amount is None for each in members)
            length = sum(each.excess.length for each in members if each.excess)
            amount = None if blocked == len(members) else total(each.amount for each in members)
            rows.append(
                Row((ppe, customer, members[0].point.station, length, amount, blocked), Drill("bonifications", ppe=ppe))
            )
        columns = [
            Column(_("PPE"), "ppe"),
            Column(_("Customer")),
            Column(_("Station")),
            Column(_("Excess"), "duration"),
            Column(_("Amount"), "money"),
            Column(_("Blocked"), "integer", {"part": "blocked"}),
        ]
        return Listing(_(TITLES["over"]), columns, sorted(rows, key=lambda row: -row.cells[3]))


def _kind_columns() -> list[Column]:
    return [
        Column(_("Planned: count"), "integer", {"kind": "planned"}),
        Column(_("Planned: minutes"), "number", {"kind": "planned"}),
        Column(_("Unplanned: count"), "integer", {"kind": "unplanned"}),
        Column(_("Unplanned: minutes"), "number", {"kind": "unplanned"}),
    ]


def _ranking(title: str, heading: str, entries: Sequence[tuple[str, Tally, dict[str, Any]]]) -> Listing:
    rows = [
        Row((name, tally.number, minutes(tally.length)), Drill("interruptions", classes=LASTING, **narrow))
        for name, tally, narrow in sorted(entries, key=lambda entry: (-entry[1].length, entry[0]))
    ]
    columns = [Column(heading), Column(_("Count"), "integer"), Column(_("Minutes"), "number")]
    return Listing(title, columns, rows, footer=_("Interruptions longer than 3 minutes."))


def index_figures(indices: Indices) -> dict[str, Any]:
    def text(value: Decimal | None) -> str | None:
        return None if value is None else str(value)

    nested = {
        name: {variant: text(value) for variant, value in getattr(indices, name).items()}
        for name in ("saidi", "saifi", "caidi")
    }
    return {"customers": indices.customers, **nested, "maifi": text(indices.maifi)}


def _flat(figures: Mapping[str, Any]) -> dict[str, str | None]:
    flat = {"customers": str(figures["customers"]), "maifi": figures["maifi"]}
    return flat | {
        f"{name}.{variant}": value for name in ("saidi", "saifi", "caidi") for variant, value in figures[name].items()
    }


def as_json(summary: Summary) -> dict[str, Any]:
    def tally(value: Tally) -> dict[str, Any]:
        return {"count": value.number, "minutes": str(minutes(value.length))}

    def sums(members: Iterable[Bonification]) -> dict[str, Any]:
        return {name: str(value) if isinstance(value, Decimal) else value for name, value in add_up(members).items()}

    def grouped(key: str, names: list[str]) -> list[dict[str, Any]]:
        pairs = list(zip(names, summary.bonifications, strict=True))
        return [{key: wanted, **sums(each for name, each in pairs if name == wanted)} for wanted in sorted(set(names))]

    return summary.figures() | {
        "year": summary.selection.year,
        "months": list(summary.selection.months),
        "empty": not (summary.by_class or summary.bonifications),
        "previous": index_figures(summary.previous) if summary.previous else None,
        "published": summary.published,
        "by_class": [
            {"kind": kind, "class": name, **tally(value)} for (kind, name), value in sorted(summary.by_class.items())
        ],
        "by_month": [
            {"month": month, "kind": kind, **tally(value)} for (month, kind), value in sorted(summary.by_month.items())
        ],
        "by_cause": [{"cause": cause, **tally(value)} for cause, value in sorted(summary.by_cause.items())],
        "worst_stations": [{"station": name, **tally(value)} for name, value in summary.worst_stations],
        "worst_points": [{"ppe": ppe, **tally(value)} for ppe, _name, value in summary.worst_points],
        "over_limit": sorted({each.point.ppe for each in summary.bonifications if each.excess}),
        "bonifications": sums(summary.bonifications),
        "by_basis": grouped("basis", [each.basis for each in summary.bonifications]),
        "by_seller": grouped("seller", [each.contract.seller for each in summary.bonifications]),
    }
