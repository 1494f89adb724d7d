"""Standard profiles. Their values never change: a profile that is replaced or removed is retired, and stays."""

import hashlib
from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection, func, or_, select

from models.rules.profiles import Days, Profiles, Shape
from models.rules.records import Profile
from models.store import facts as stored_facts
from models.store import tables as t
from models.store.sql import raw_rows

_MOST_SHAPES_HELD = 200
_shapes: dict[str, Shape] = {}
"""By checksum, so that every calculation does not fetch and parse them again."""


def _packed(days: Days) -> bytes:
    """A line for each day: its date, then its values."""
    lines = (" ".join((day.isoformat(), *(f"{share:f}" for share in days[day]))) for day in sorted(days))
    return "\n".join(lines).encode()


def _unpacked(data: bytes) -> Days:
    lines = (line.split() for line in data.decode().splitlines())
    return {date.fromisoformat(day): tuple(map(Decimal, values)) for day, *values in lines}


def standing(connection: Connection) -> list[Profile]:
    return stored_facts.load(connection, Profile, ~t.Profile.retired)


def shape_of(connection: Connection, profile: Profile) -> Shape:
    if (shape := _shapes.get(profile.checksum)) is None:
        data = connection.execute(select(t.Profile.data).where(t.Profile.id == profile.id)).scalar_one()
        if len(_shapes) >= _MOST_SHAPES_HELD:
            _shapes.clear()
        shape = _shapes[profile.checksum] = Shape(_unpacked(bytes(data)))
    return shape


def in_use(connection: Connection) -> Profiles:
    return Profiles({profile: shape_of(connection, profile) for profile in standing(connection)})


def add(
    connection: Connection, tariff_group: str, days: Days, *, since: date | None, source: str, batch_id: int | None
) -> Profile:
    """`days` are of one year."""
    data = _packed(days)
    profile = Profile(tariff_group, min(days), max(days), len(days), since, source, hashlib.sha256(data).hexdigest())
    return replace(profile, id=stored_facts.add(connection, [profile], batch_id, data=[data])[0])


def points_by_group(connection: Connection, first_day: date, last_day: date) -> dict[str, int]:
    """For each spelling of a tariff group, how many points had it at some time in those days."""
    contract = t.Contract
    query = select(contract.tariff_group, func.count(contract.point_id.distinct())).where(
        or_(contract.first_day.is_(None), contract.first_day <= last_day),
        or_(contract.last_day.is_(None), contract.last_day >= first_day),
    )
    return dict(raw_rows(connection, query.group_by(contract.tariff_group)))
