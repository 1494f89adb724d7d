"""The rows behind a figure of the summary."""

from datetime import date

from models.errors import Progress, no_progress
from models.results.points import NamedPoint, PointInterruption
from models.results.summary import Breakdown, Selection, Summary, parts
from models.rules.bonifications import Bonification
from models.rules.calendar import day_of
from models.rules.interruptions import Interruption
from models.rules.records import Scope
from models.store import points
from services.register import legal_figures
from services.register.register import Register
from services.settlement import scan
from services.yearly.counting import points_in


def _selection(found: Summary, wanted: Breakdown) -> Selection:
    return found.selection._replace(year=found.selection.year - 1) if wanted.previous else found.selection


def bonifications(found: Summary, wanted: Breakdown) -> list[Bonification]:
    return [
        each
        for each in found.bonifications
        if wanted.month in (None, each.day.month)
        and wanted.basis in (None, each.basis)
        and wanted.seller in (None, each.contract.seller)
        and wanted.part in parts(each)
        and (wanted.ppe is None or (wanted.ppe == each.point.ppe and each.excess))
    ]


def customers(register: Register, found: Summary, wanted: Breakdown) -> list[NamedPoint]:
    selection = _selection(found, wanted)
    with register.read() as connection:
        network = points.load_in_scope(connection, selection.scope, date(selection.year, 12, 31))
        running = points.contracts_on(connection, date(selection.year, 12, 31))
    return [NamedPoint(network[each.point_id], each) for each in running if each.point_id in network]


def _is_wanted(cut: Interruption, selection: Selection, wanted: Breakdown) -> bool:
    month = day_of(cut.start).month
    return (
        month in selection.months
        and wanted.month in (None, month)
        and wanted.kind in (None, cut.kind)
        and wanted.cause in (None, cut.cause)
    )


def interruptions(
    register: Register, found: Summary, wanted: Breakdown, progress: Progress = no_progress
) -> list[PointInterruption]:
    selection = _selection(found, wanted)
    scope = selection.scope._replace(station=wanted.station or selection.scope.station)
    listed = []
    with register.read() as connection:
        law = legal_figures.law_in_use(connection)
        network = points.load_in_scope(connection, selection.scope, date(selection.year, 12, 31))
        chosen = points_in(connection, Scope(ppe=wanted.ppe) if wanted.ppe else scope, selection.year)
        for group in scan.groups(
            connection, selection.year, law, register.clock(), point_ids=chosen, progress=progress
        ):
            members = [network[each] for each in group.point_ids if wanted.station in (None, network[each].station)]
            for cut in group.interruptions:
                duration_class = law.terms_at(cut.start).classify(cut.length)
                if duration_class in wanted.classes and _is_wanted(cut, selection, wanted):
                    listed += [PointInterruption(each.ppe, cut, duration_class, each.station) for each in members]
    return listed
