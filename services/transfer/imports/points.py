"""Rows of delivery points. A further row for a PPE, with other contract dates, is its next customer."""

from collections.abc import Sequence
from datetime import date

from importers.tables.table import Row
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.rules.records import Contract, Point
from models.store import facts as stored_facts
from models.store import points as stored_points
from services.recording import points
from services.transfer.imports.facts import contradiction
from services.transfer.imports.job import Job

_DATASET = DATASETS["points"]


def _counterpart(row: Row, stored: Sequence[Contract]) -> Contract | None:
    """The stored contract that a row speaks of."""
    values = row.values
    if not values.keys() & {"first_day", "last_day"}:
        return next(
            (each for each in reversed(stored) if each.customer == values["customer"]), stored[-1] if stored else None
        )
    dates = Contract(0, "", "", "", first_day=values.get("first_day"), last_day=values.get("last_day"))
    overlapping = [each for each in stored if validation.overlap(dates, each)]
    return min(
        overlapping,
        key=lambda each: (each.first_day != dates.first_day, each.customer != values["customer"]),
        default=None,
    )


def _of_point(
    job: Job, rows: list[Row], old_point: Point | None, stored: list[Contract]
) -> tuple[Point, list[Contract]] | None:
    """Apply one PPE's rows to what is stored. Gives the point and the contracts to add."""
    rows.sort(key=lambda row: row.values.get("first_day") or date.min)
    unmatched = list(stored)
    point = old_point
    pairs: list[tuple[Row, Contract | None, Contract]] = []
    for position, row in enumerate(rows):
        if any(row.values == earlier.values for earlier in rows[:position]):
            job.unchanged += 1
            continue
        old = _counterpart(row, unmatched)
        # The point's place in the network is that of its latest row, where that row gives one.
        given = {
            name: value
            for name, value in row.values.items()
            if value or not position or name not in points.POINT_FIELDS
        }
        point, contract, found = points.point_and_contract(given, point, old)
        if job.refuse(row, found) or job.refuse(row, points.overlaps(contract, [each for _row, _old, each in pairs])):
            return None
        unmatched = [each for each in unmatched if each is not old]
        pairs.append((row, old, contract))
    assert point is not None
    for row, old, contract in pairs:
        if job.refuse(row, points.overlaps(contract, unmatched)):
            return None
        last = row is pairs[-1][0]
        if old_point and ((old and contract != old) or (last and point != old_point)):
            before, after = (
                (old or contract)._asdict() | old_point._asdict(),
                contract._asdict() | (point if last else old_point)._asdict(),
            )
            message, name = contradiction(_DATASET, before, after)
            if job.may_replace(row.problem(f"PPE {point.ppe}: {message}", name)):
                points.update(job.change, old_point, point if last else old_point, old, contract if old else None)
                job.replaced += bool(old)
        elif old:
            job.unchanged += 1
    return point, [contract for _row, old, contract in pairs if old is None]


def take(job: Job, rows: Sequence[Row]) -> None:
    connection = job.change.connection
    by_ppe: dict[str, list[Row]] = {}
    for row in rows:
        by_ppe.setdefault(row.values["ppe"], []).append(row)
    known = {each.ppe: each for each in stored_facts.having(connection, Point, "ppe", by_ppe)}
    stored = stored_facts.by_point(connection, Contract, [each.id for each in known.values()])
    results = []
    for done, (ppe, own) in enumerate(by_ppe.items()):
        if done % 2000 == 0:
            job.progress(done, len(by_ppe))
        if result := _of_point(job, own, known.get(ppe), stored[known[ppe].id] if ppe in known else []):
            results.append(result)
    ids = iter(
        stored_facts.add(connection, [point for point, _contracts in results if not point.id], job.change.batch_id)
    )
    contracts = []
    texts = []
    for point, added in results:
        point_id = point.id or next(ids)
        for contract in added:
            job.change.touches(points.years_changed(job.change.closed_years, None, contract))
            contracts.append(contract._replace(point_id=point_id))
            texts.append(stored_points.search_text(point, contract))
    job.added += len(stored_facts.add(connection, contracts, job.change.batch_id, search=texts))
    job.forget_points()
