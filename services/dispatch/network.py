"""The network as it stands now: its tree, and what is without supply."""

from models.results.network import Area, Branch, Level
from models.results.shift import OpenOutage
from models.rules.records import Scope
from models.store import areas, points
from models.text import natural_key
from services.dispatch import open_outages
from services.dispatch.trees import Tree
from services.register.register import Register


def _tree(register: Register) -> Branch:
    when = register.when()
    tree = Tree()
    with register.read() as connection:
        counts = areas.point_counts(connection, when.today)
        records = areas.load(connection)
        off = points.as_on(connection, open_outages.points_off(open_outages.at(connection, when)), when.today)
        dependent = points.dependent_ids(connection, when.today)
    for location, count in counts.items():
        for branch in tree.path(location):
            branch.points += count
    for point in off:
        for branch in tree.path(areas.location_of(point)):
            branch.off += 1
            branch.dependent += point.id in dependent
    lines = {each.name: each.parent for each in records if each.level == Level.STATION}
    lines |= {station: line for line, station, _circuit in counts}
    for scope in {each.scope for each in records} - {each.scope for each in tree.root.walk()}:
        tree.path((scope.line or lines.get(scope.station, ""), scope.station, scope.circuit))
    return tree.in_order()


def tree(register: Register) -> Branch:
    return register.remember("network", lambda: _tree(register))


def records(register: Register) -> list[Area]:
    with register.read() as connection:
        return sorted(areas.load(connection), key=lambda each: natural_key(each.name))


def outages_on(register: Register, scope: Scope) -> list[OpenOutage]:
    """The open outages that have any of an area's points off."""
    when = register.when()
    with register.read() as connection:
        there = points.in_scope(connection, scope, when.today)
        return [each for each in open_outages.at(connection, when) if not each.point_ids.isdisjoint(there)]
