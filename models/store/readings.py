"""Reading blocks. Their slots are stored as little-endian 64-bit integers."""

import json
import sys
from array import array
from collections.abc import Iterable, Iterator, Sequence

from more_itertools import chunked
from sqlalchemy import Connection, delete, select, text, tuple_

from models.reading_blocks import Block, Zones
from models.rules.calendar import HOUR
from models.rules.records import Reading
from models.store import tables as t
from models.store.sql import among, insert_rows, on_server

LONGEST_BLOCK = 25 * HOUR
"""Only a period reading is longer."""


def _swapped(slots: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        slots = array("q", slots)
        slots.byteswap()
    return slots


def _unpack(data: bytes) -> "array[int]":
    return _swapped(array("q", bytes(data)))


def _packed(block: Block) -> tuple[bytes, str | None]:
    return _swapped(block.slots).tobytes(), json.dumps(block.zones, separators=(",", ":")) if block.zones else None


def _zones(stored: str | None) -> Zones:
    by_zone = json.loads(stored) if stored else {}
    return {zone: {int(index): share for index, share in shares.items()} for zone, shares in by_zone.items()}


def in_windows(connection: Connection, windows: Sequence[tuple[int, int, int]]) -> dict[int, list[Block]]:
    """By point, the blocks that overlap any of the (point id, start, end) windows."""
    if not windows:
        return {}
    if on_server(connection):
        parts = [f"CAST(w.value ->> {index} AS bigint)" for index in range(3)]
        source = "json_array_elements(CAST(:windows AS json)) AS w"
    else:
        parts = [f"json_extract(w.value, '$[{index}]')" for index in range(3)]
        source = "json_each(:windows) AS w"
    point, start, end = parts
    head = f"SELECT b.point_id, b.start, b.step, b.data, b.batch_id, b.zones FROM {source} CROSS JOIN reading_block b"
    query = f"""{head} WHERE b.point_id = {point} AND b.is_period = false AND b.start < {end}
        AND b.start > {start} - {LONGEST_BLOCK} AND b.start + b.step * (length(b.data) / 8) > {start}
        UNION ALL {head} WHERE b.point_id = {point} AND b.is_period = true AND b.start < {end}
        AND b.start + b.step > {start}"""
    by_point: dict[int, dict[tuple[int, int], Block]] = {}
    for point_id, at, step, data, batch_id, zones in connection.execute(text(query), {"windows": json.dumps(windows)}):
        by_point.setdefault(point_id, {})[at, step] = Block(point_id, at, step, _unpack(data), batch_id, _zones(zones))
    return {point_id: list(blocks.values()) for point_id, blocks in by_point.items()}


def between(connection: Connection, point_id: int, start: int, end: int) -> list[Reading]:
    blocks = in_windows(connection, [(point_id, start, end)]).get(point_id, ())
    return sorted(reading for block in blocks for reading in block.readings(start, end))


def metered_points(connection: Connection, point_ids: Iterable[int]) -> set[int]:
    any_block = select(t.ReadingBlock.start).where(t.ReadingBlock.point_id == t.Point.id).exists()
    return set(connection.scalars(select(t.Point.id).where(among(connection, t.Point.id, point_ids), any_block)))


def add(connection: Connection, blocks: Iterable[Block]) -> None:
    rows = (
        (block.point_id, block.step > LONGEST_BLOCK, block.start, block.step, block.batch_id, *_packed(block))
        for block in blocks
    )
    insert_rows(
        connection,
        t.table(t.ReadingBlock),
        ("point_id", "is_period", "start", "step", "batch_id", "data", "zones"),
        rows,
    )


def set_aside(connection: Connection, blocks: Sequence[Block], batch_id: int) -> None:
    """Remove blocks that a batch is about to write anew, keeping those of earlier batches in the history."""
    rows = [(batch_id, *block.key, block.batch_id, *_packed(block)) for block in blocks if block.batch_id != batch_id]
    names = ("batch_id", "point_id", "start", "step", "old_batch_id", "data", "zones")
    insert_rows(connection, t.table(t.ReplacedBlock), names, rows)
    block = t.ReadingBlock
    for chunk in chunked(blocks, 500):
        chosen = tuple_(block.point_id, block.start, block.step).in_([wanted.key for wanted in chunk])
        connection.execute(
            delete(block).where(among(connection, block.point_id, {wanted.point_id for wanted in chunk}), chosen)
        )


def replaced_by(connection: Connection, batch_id: int) -> list[Block]:
    old = t.ReplacedBlock
    query = select(old.point_id, old.start, old.step, old.data, old.old_batch_id, old.zones).where(
        old.batch_id == batch_id
    )
    return [
        Block(row.point_id, row.start, row.step, _unpack(row.data), row.old_batch_id, _zones(row.zones))
        for row in connection.execute(query)
    ]


def take_back(connection: Connection, batch_id: int) -> None:
    connection.execute(delete(t.ReadingBlock).where(t.ReadingBlock.batch_id == batch_id))
    add(connection, replaced_by(connection, batch_id))


def everything(connection: Connection) -> Iterator[Block]:
    block = t.ReadingBlock
    query = select(block.point_id, block.start, block.step, block.data, block.zones).order_by(
        block.point_id, block.is_period, block.start
    )
    for point_id, start, step, data, zones in connection.execute(query.execution_options(yield_per=1000)):
        yield Block(point_id, start, step, _unpack(data), zones=_zones(zones))


def has_zones(connection: Connection) -> bool:
    return bool(
        connection.scalar(select(select(t.ReadingBlock.start).where(t.ReadingBlock.zones.is_not(None)).exists()))
    )


def batches_of(connection: Connection, point_id: int) -> set[int | None]:
    """The imports that wrote a point's present readings."""
    return set(
        connection.scalars(select(t.ReadingBlock.batch_id).where(t.ReadingBlock.point_id == point_id).distinct())
    )


def remove_of_point(connection: Connection, point_id: int) -> int:
    """Gives how many blocks there were."""
    return connection.execute(delete(t.ReadingBlock).where(t.ReadingBlock.point_id == point_id)).rowcount
