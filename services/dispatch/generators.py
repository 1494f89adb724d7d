"""The generator sets that are running."""

from models.results.shift import Generator
from models.rules.records import Scope
from models.store import areas, outages, points, shift
from models.store.database import Connection
from services.register.register import When


def running(connection: Connection, when: When) -> list[Generator]:
    """Under their stations' present names. One whose restoration was taken back never ran."""
    recorded = shift.generators_not_stopped(connection)
    if not recorded:
        return []
    names = areas.Names(connection)
    listed = []
    for generator in recorded:
        scope = names.spell(Scope(station=generator.station))
        by_point = outages.of_points(connection, points.in_scope(connection, scope, when.today), when.now)
        stages = {numbered.stage for its_stages in by_point.values() for numbered in its_stages}
        its_open = (stage for stage in stages if stage.outage_id == generator.outage_id and stage.end is None)
        if not any(stage.start < generator.start for stage in its_open):
            listed.append(generator._replace(station=scope.station))
    return listed
