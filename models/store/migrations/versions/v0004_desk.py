"""Plans beside actual times, the network's records, calls, notes and the outbox."""

import re
import time
from collections import Counter
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

PLACED = ("point", "former_place", "stage")


def _required(column_type: sa.types.TypeEngine[Any], *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type, nullable=False) for name in names]


def _optional(column_type: sa.types.TypeEngine[Any], *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type) for name in names]


def _table(name: str, key: str, *columns: sa.Column[Any], references: tuple[str, ...] = ()) -> None:
    """For each table in `references` it has a column named after it."""
    op.create_table(
        name,
        sa.Column(key, sa.Integer(), autoincrement=False, nullable=False),
        *columns,
        sa.PrimaryKeyConstraint(key, name=f"pk_{name}"),
        *(sa.ForeignKeyConstraint([f"{each}_id"], [f"{each}.id"], name=f"fk_{name}_{each}_id") for each in references),
    )
    _index(name, *(f"{each}_id" for each in references if f"{each}_id" != key))


def _index(table: str, *columns: str) -> None:
    for column in columns:
        op.create_index(f"ix_{table}_{column}", table, [column])


def _plans() -> None:
    """Planned work that has not ended can only be a plan. It counts as before."""
    times = ("announced_start", "announced_end", "plan_start", "plan_end", "expected_end")
    for column in _optional(sa.BigInteger(), *times):
        op.add_column("stage", column)
    op.add_column("outage", sa.Column("plan_end", sa.BigInteger()))
    for table in ("stage", "outage"):
        op.add_column(table, sa.Column("by_plan", sa.Boolean(), nullable=False, server_default=sa.false()))
    _index("outage", "by_plan")
    update = """UPDATE stage SET by_plan = true, plan_start = start, plan_end = "end",
        announced_start = start, announced_end = "end" WHERE planned AND (start > :now OR "end" > :now)"""
    op.get_bind().execute(sa.text(update), {"now": time.time_ns() // 1_000_000})


def _key(name: str) -> str:
    return re.sub(r" ?(\W) ?", r"\1", " ".join(name.casefold().split()))


def _spell_alike(column: str, within: str) -> None:
    """Names that differ only in case and spacing take the commonest spelling. Stages keep their points."""
    connection = op.get_bind()
    spellings: dict[tuple[str, str], Counter[str]] = {}
    for table in PLACED:
        query = f"SELECT {within}, {column}, count(*) FROM {table} WHERE {column} <> '' GROUP BY 1, 2"
        for parent, name, count in connection.execute(sa.text(query)):
            spellings.setdefault((parent, _key(name)), Counter())[name] += count if table == "point" else 0
    changes = []
    for (parent, _name), counts in spellings.items():
        usual = max(sorted(counts), key=counts.__getitem__)
        changes += [{"usual": usual, "name": name, "parent": parent} for name in counts if name != usual]
    for table in PLACED if changes else ():
        update = f"UPDATE {table} SET {column} = :usual WHERE {column} = :name AND {within} = :parent"
        connection.execute(sa.text(update), changes)


def _network() -> None:
    batch = sa.Column("batch_id", sa.Integer())
    _table("area", "id", batch, *_required(sa.Text(), "level", "name", "parent", "former_names"))
    nothing = "CAST('' AS TEXT)"
    _spell_alike("line", nothing)
    _spell_alike("station", nothing)
    _spell_alike("circuit", "station")


def _shift() -> None:
    for name in ("phone", "dependence"):
        op.add_column("contract", sa.Column(name, sa.Text(), nullable=False, server_default=""))
    _index("contract", "dependence")
    _table("cause_code", "id", sa.Column("batch_id", sa.Integer()), *_required(sa.Text(), "code", "name"))
    work = _required(sa.Text(), "state", "crew", "cause_code", "element")
    _table("outage_work", "outage_id", *work, references=("outage",))
    _table(
        "outage_note",
        "id",
        *_required(sa.Integer(), "outage_id"),
        *_required(sa.BigInteger(), "at"),
        *_required(sa.Text(), "who", "text"),
        references=("outage",),
    )
    _table(
        "phone_call",
        "id",
        *_required(sa.BigInteger(), "at"),
        *_required(sa.Text(), "who", "place", "phone", "digits", "note", "outcome"),
        *_required(sa.Boolean(), "hazard"),
        *_optional(sa.Integer(), "point_id", "outage_id"),
        *_optional(sa.BigInteger(), "handled_at", "closed_at"),
        references=("point", "outage"),
    )
    _index("phone_call", "at", "digits", "closed_at")


def _outbox() -> None:
    _table(
        "message",
        "id",
        *_required(sa.Integer(), "letter_id"),
        *_required(sa.Text(), "recipient", "token", "state", "who", "detail"),
        *_required(sa.BigInteger(), "at"),
        *_required(sa.Boolean(), "to_record"),
        references=("letter",),
    )


def upgrade() -> None:
    _plans()
    _network()
    _shift()
    _outbox()
