"""Renews what is stored only for lists and searching. It runs after a migration, which need not know how."""

from more_itertools import chunked
from sqlalchemy import Connection

from models.store import areas, outages, points


def renew(connection: Connection) -> None:
    for point_ids in chunked(range(1, points.highest_id(connection) + 1), 20_000):
        points.renew_search(connection, point_ids)
    for outage_ids in chunked(range(1, outages.highest_id(connection) + 1), 20_000):
        outages.renew_summaries(connection, outage_ids)
    areas.record_all(connection)
