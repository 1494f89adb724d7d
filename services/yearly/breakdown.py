"""The rows behind a figure of the summary."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from models.errors import Progress, no_progress
from models.results.cases import Case
from models.results.points import NamedPoint, PointInterruption
from models.results.review import Review
from models.results.summary import Breakdown, NamedOutage, Overview, PointEnergy, Selection, parts
from models.rules.bonifications import Bonification
from models.rules.codes import Kind
from models.rules.columns import Log, Mask, distinct, np
from models.rules.interruptions import Interruptions
from models.rules.law import CLASSES
from models.rules.records import Scope
from models.store import points, supply
from models.store.database import Connection
from models.text import name_key
from services.register import legal_figures
from services.register.cache import When
from services.register.register import Register
from services.settlement.years import Years, tallies
from services.yearly.counting import ByOutage, months_of, named, undelivered_by_point


def _selection(figures: Overview, wanted: Breakdown) -> Selection:
    return figures.selection._replace(year=figures.selection.year - wanted.years_back)


def _charged(figures: Overview, wanted: Breakdown) -> Sequence[Bonification]:
    if not isinstance(figures, Review):
        return figures.bonifications
    charges = figures.last_year.charges or () if wanted.years_back else figures.charges
    if wanted.charges:
        grouping, keys = wanted.charges
        charges = [charge for charge in charges if getattr(charge, grouping) in keys]
    return [charge.bonification for charge in charges]


def cases(figures: Review, wanted: Breakdown) -> list[Case]:
    return [
        complaint.case
        for complaint in (figures.last_year.complaints or () if wanted.years_back else figures.complaints)
        if wanted.subject in (None, complaint.subject)
        and wanted.ending in (None, complaint.ending)
        and wanted.timing in (None, complaint.timing)
    ]


def bonifications(figures: Overview, wanted: Breakdown) -> list[Bonification]:
    if wanted.part == "judged":
        return list(figures.judged)
    listed, part = (
        (figures.unanswered, "all") if wanted.part == "unanswered" else (_charged(figures, wanted), wanted.part)
    )
    return [
        bonification
        for bonification in listed
        if wanted.month in (None, bonification.day.month)
        and wanted.basis in (None, bonification.basis)
        and wanted.seller in (None, bonification.contract.seller)
        and part in parts(bonification, figures.today)
        and (wanted.ppe is None or (wanted.ppe == bonification.point.ppe and bonification.excess))
    ]


def customers(register: Register, figures: Overview, wanted: Breakdown) -> list[NamedPoint]:
    selection = _selection(figures, wanted)
    with register.read() as connection:
        network = points.load_in_scope(connection, selection.scope, date(selection.year, 12, 31))
        running = points.contracts_on(connection, date(selection.year, 12, 31))
    return [NamedPoint(network[contract.point_id], contract) for contract in running if contract.point_id in network]


def _is_wanted(cuts: Interruptions, log: Log, selection: Selection, wanted: Breakdown) -> Mask:
    month, outage_id = months_of(cuts), log.stages.outage_id[cuts.stage]
    conditions = [
        np.isin(month, selection.months),
        np.isin(cuts.duration_class, [CLASSES.index(name) for name in wanted.classes]),
        cuts.day <= (wanted.until or date.max).toordinal(),
        ~np.isin(cuts.day, [day.toordinal() for day in wanted.without_days]),
        ~np.isin(outage_id, wanted.without_outages),
    ]
    if wanted.month is not None:
        conditions.append(month == wanted.month)
    if wanted.day is not None:
        conditions.append(cuts.day == wanted.day.toordinal())
    if wanted.kind is not None:
        conditions.append(cuts.planned == (wanted.kind == Kind.PLANNED))
    if (causes := wanted.causes if wanted.cause is None else {wanted.cause}) is not None:
        keys = set(map(name_key, causes))
        conditions.append(
            np.array([name_key(cause) in keys for cause in log.causes], bool)[log.stages.cause[cuts.stage]]
        )
    if wanted.outage_id is not None:
        conditions.append(outage_id == wanted.outage_id)
    is_wanted: Mask = np.all(conditions, axis=0)
    return is_wanted


class _Rows(NamedTuple):
    cuts: Interruptions
    log: Log
    stations: supply.Texts

    def station(self, point_id: int) -> str:
        return self.stations.names[int(self.stations.positions[point_id])]


def _rows(connection: Connection, summary: Overview, wanted: Breakdown, progress: Progress) -> _Rows:
    """What is open counts as far as in the summary."""
    selection = _selection(summary, wanted)
    scope = selection.scope._replace(station=wanted.station or selection.scope.station)
    year_end = date(selection.year, 12, 31)
    scope = Scope(ppe=wanted.ppe) if wanted.ppe else scope
    chosen = points.in_scope(connection, scope, year_end) if any(scope) else None
    years = Years(connection, legal_figures.law_in_use(connection), When(summary.now, summary.today), progress, chosen)
    (cuts, log), stations = years.interruptions(selection.year), supply.stations(connection, year_end, chosen)
    cuts = cuts[_is_wanted(cuts, log, selection, wanted)]
    if wanted.station is not None:
        cuts = cuts[np.array([name == wanted.station for name in stations.names], bool)[stations.positions[cuts.point]]]
    return _Rows(cuts, log, stations)


def interruptions(
    register: Register, summary: Overview, wanted: Breakdown, progress: Progress = no_progress
) -> list[PointInterruption]:
    with register.read() as connection:
        rows = _rows(connection, summary, wanted, progress)
        codes = points.codes(connection, distinct(rows.cuts.point).tolist())
    stations = {point_id: rows.station(point_id) for point_id in codes}
    listed = zip(rows.cuts.point.tolist(), rows.cuts.records(rows.log), rows.cuts.duration_class.tolist(), strict=True)
    return [PointInterruption(codes[at], cut, CLASSES[position], stations[at]) for at, cut, position in listed]


def outages(
    register: Register, summary: Overview, wanted: Breakdown, progress: Progress = no_progress
) -> list[NamedOutage]:
    """The one that adds most to SAIDI first. Repairs are those that have ended."""
    with register.read() as connection:
        rows = _rows(connection, summary, wanted, progress)
        sums = ByOutage.of(rows.cuts, rows.log)
        return named(connection, (sums[~sums.ongoing] if wanted.rows == "repairs" else sums).worst())


def energy(
    register: Register, summary: Overview, wanted: Breakdown, progress: Progress = no_progress
) -> list[PointEnergy]:
    """Points whose consumption is unknown first, then those that lost most."""
    with register.read() as connection:
        rows = _rows(connection, summary, wanted, progress)
        codes = points.codes(connection, distinct(rows.cuts.point).tolist())
    lost = undelivered_by_point(rows.cuts, rows.log)
    listed = [
        PointEnergy(codes[point_id], rows.station(point_id), tally, lost[point_id])
        for point_id, tally in tallies(rows.cuts.point, rows.cuts.length).items()
    ]
    return sorted(listed, key=lambda row: (-row.undelivered.unknown_points, -row.undelivered.use_by_time, row.ppe))
