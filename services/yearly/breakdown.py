"""The rows behind a figure of the summary."""

from collections.abc import Iterator
from datetime import date

from models.errors import Progress, no_progress
from models.results.points import NamedPoint, PointInterruption
from models.results.summary import Breakdown, NamedOutage, PointEnergy, Selection, Summary, parts
from models.rules.bonifications import Bonification
from models.rules.calendar import day_of
from models.rules.codes import DurationClass
from models.rules.indices import Tally
from models.rules.interruptions import Interruption
from models.rules.records import Contract, Point, Scope
from models.store import facts as stored_facts
from models.store import points
from models.store.database import Connection
from services.register import legal_figures
from services.register.register import Register
from services.settlement import scan
from services.yearly import by_outage
from services.yearly.counting import points_in, undelivered_at


def _selection(found: Summary, wanted: Breakdown) -> Selection:
    return found.selection._replace(year=found.selection.year - wanted.years_back)


def bonifications(found: Summary, wanted: Breakdown) -> list[Bonification]:
    if wanted.part == "judged":
        return list(found.judged)
    return [
        each
        for each in found.bonifications
        if wanted.month in (None, each.day.month)
        and wanted.basis in (None, each.basis)
        and wanted.seller in (None, each.contract.seller)
        and wanted.part in parts(each, found.today)
        and (wanted.ppe is None or (wanted.ppe == each.point.ppe and each.excess))
    ]


def customers(register: Register, found: Summary, wanted: Breakdown) -> list[NamedPoint]:
    selection = _selection(found, wanted)
    with register.read() as connection:
        network = points.load_in_scope(connection, selection.scope, date(selection.year, 12, 31))
        running = points.contracts_on(connection, date(selection.year, 12, 31))
    return [NamedPoint(network[each.point_id], each) for each in running if each.point_id in network]


def _is_wanted(cut: Interruption, selection: Selection, wanted: Breakdown) -> bool:
    day = day_of(cut.start)
    return (
        day.month in selection.months
        and wanted.month in (None, day.month)
        and wanted.day in (None, day)
        and day <= (wanted.until or date.max)
        and day not in wanted.without_days
        and wanted.kind in (None, cut.kind)
        and wanted.cause in (None, cut.cause)
        and wanted.outage_id in (None, cut.outage_id)
        and cut.outage_id not in wanted.without_outages
    )


def _alike(
    connection: Connection, found: Summary, wanted: Breakdown, progress: Progress
) -> Iterator[tuple[list[Point], dict[Interruption, DurationClass]]]:
    """Points, with the wanted interruptions that each of them had. What is open counts as far as in the summary."""
    selection = _selection(found, wanted)
    scope = selection.scope._replace(station=wanted.station or selection.scope.station)
    law = legal_figures.law_in_use(connection)
    network = points.load_in_scope(connection, selection.scope, date(selection.year, 12, 31))
    if not network:
        return
    chosen = points_in(connection, Scope(ppe=wanted.ppe) if wanted.ppe else scope, selection.year)
    for group in scan.groups(connection, selection.year, law, found.now, point_ids=chosen, progress=progress):
        cuts = {}
        for cut in group.interruptions:
            duration_class = law.terms_at(cut.start).classify(cut.length)
            if duration_class in wanted.classes and _is_wanted(cut, selection, wanted):
                cuts[cut] = duration_class
        members = [network[each] for each in group.point_ids if wanted.station in (None, network[each].station)]
        if cuts and members:
            yield members, cuts


def interruptions(
    register: Register, found: Summary, wanted: Breakdown, progress: Progress = no_progress
) -> list[PointInterruption]:
    with register.read() as connection:
        return [
            PointInterruption(each.ppe, cut, duration_class, each.station)
            for members, cuts in _alike(connection, found, wanted, progress)
            for cut, duration_class in cuts.items()
            for each in members
        ]


def outages(
    register: Register, found: Summary, wanted: Breakdown, progress: Progress = no_progress
) -> list[NamedOutage]:
    """The one that adds most to SAIDI first. Repairs are those that have ended."""
    sums = by_outage.ByOutage()
    with register.read() as connection:
        for members, cuts in _alike(connection, found, wanted, progress):
            sums.add(cuts, len(members))
        listed = [each for each in sums.worst() if not (each.ongoing and wanted.rows == "repairs")]
        return by_outage.named(connection, listed)


def energy(
    register: Register, found: Summary, wanted: Breakdown, progress: Progress = no_progress
) -> list[PointEnergy]:
    """Points whose consumption is unknown first, then those that lost most."""
    listed = []
    with register.read() as connection:
        alike = list(_alike(connection, found, wanted, progress))
        signed = stored_facts.by_point(connection, Contract, [each.id for members, _cuts in alike for each in members])
    for members, cuts in alike:
        tally = Tally(len(cuts), sum(cut.length for cut in cuts))
        listed += [
            PointEnergy(each.ppe, each.station, tally, undelivered_at(signed[each.id], cuts)) for each in members
        ]
    return sorted(listed, key=lambda each: (-each.undelivered.unknown_points, -each.undelivered.use_by_time, each.ppe))
