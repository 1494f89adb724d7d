"""Customers, dated places and settings, outage numbers that restart, and one ledger for all that was granted."""

import re
from itertools import groupby
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

PERMANENT = ("ledger_entry", "handed_entry", "number_mark")
SIGNED = ("ledger_entry", "number_mark")
WITH_ITS_LETTER = """
CREATE FUNCTION only_with_its_letter() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF (NEW.letter_id IS NOT NULL OR NEW.entry_type = 'letter')
    AND NOT EXISTS (SELECT FROM public.letter WHERE id = NEW.letter_id AND xmin = pg_current_xact_id()::xid) THEN
        RAISE insufficient_privilege USING MESSAGE = 'an issued letter is permanent';
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER with_letter BEFORE INSERT ON ledger_entry FOR EACH ROW EXECUTE FUNCTION only_with_its_letter()
"""


def _on_file() -> bool:
    return op.get_bind().dialect.name == "sqlite"


def _required(column_type: sa.types.TypeEngine[Any], *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type, nullable=False) for name in names]


def _table(name: str, key: str, *columns: sa.Column[Any], references: dict[str, str] | None = None) -> None:
    """Each of `references` is a column and the table that it refers to; it is indexed unless it is the key."""
    references = references or {}
    op.create_table(
        name,
        sa.Column(key, sa.Integer(), autoincrement=False, nullable=False),
        *columns,
        sa.PrimaryKeyConstraint(key, name=f"pk_{name}"),
        *(
            sa.ForeignKeyConstraint([column], [f"{other}.id"], name=f"fk_{name}_{column}")
            for column, other in references.items()
        ),
    )
    for column in references.keys() - {key}:
        op.create_index(f"ix_{name}_{column}", name, [column])


def _add_filled(table: str, name: str, column_type: sa.types.TypeEngine[Any], value: str) -> None:
    op.add_column(table, sa.Column(name, column_type))
    op.execute(f"UPDATE {table} SET {name} = {value}")


def _require(table: str, *names: str) -> None:
    with op.batch_alter_table(table) as batch:
        for name in names:
            batch.alter_column(name, nullable=False)


def _merge_customers() -> None:
    """Contracts at one point with the same name or NIP are one customer's, who takes the id of one of them."""
    connection = op.get_bind()
    several = "SELECT point_id FROM contract GROUP BY point_id HAVING count(*) > 1"
    query = f"""SELECT point_id, id, customer, nip FROM contract WHERE point_id IN ({several})
        ORDER BY point_id, first_day IS NOT NULL, first_day"""
    changes = []
    for _point_id, rows in groupby(connection.execute(sa.text(query)).all(), lambda row: row.point_id):
        contracts = list(rows)
        customers: list[tuple[set[str], set[int]]] = []
        for row in contracts:
            marks = {"name " + " ".join(row.customer.casefold().split()), re.sub(r"\D", "", row.nip)} - {""}
            same = [each for each in customers if each[0] & marks]
            customers = [each for each in customers if each not in same]
            customers.append((marks.union(*(each[0] for each in same)), {row.id}.union(*(each[1] for each in same))))
        for _marks, ids in customers:
            own = [row.id for row in contracts if row.id in ids]
            changes += [{"id": each, "customer": min(ids), "superseded": each != own[-1]} for each in own]
    if changes:
        update = "UPDATE contract SET customer_id = :customer, superseded = :superseded WHERE id = :id"
        connection.execute(sa.text(update), changes)


def _customers() -> None:
    _table("customer", "id")
    _add_filled("contract", "customer_id", sa.Integer(), "id")
    _add_filled("contract", "superseded", sa.Boolean(), "false")
    _merge_customers()
    op.execute("INSERT INTO customer SELECT id FROM contract")
    with op.batch_alter_table("contract") as batch:
        batch.alter_column("customer_id", nullable=False)
        batch.alter_column("superseded", nullable=False)
        batch.create_foreign_key("fk_contract_customer_id", "customer", ["customer_id"], ["id"])
        batch.create_index("ix_contract_customer_id", ["customer_id"])


def _letters() -> None:
    """A letter names its customer, not one of their contracts, which a correction may cut or remove."""
    if _on_file():
        op.execute("DROP TRIGGER letter_no_update")
        op.execute("DROP TRIGGER letter_no_delete")
    else:
        op.execute("ALTER TABLE letter DISABLE TRIGGER permanent")
    _add_filled(
        "letter", "customer_id", sa.Integer(), "(SELECT customer_id FROM contract WHERE id = letter.contract_id)"
    )
    with op.batch_alter_table("letter") as batch:
        batch.drop_index("ix_letter_contract_id")
        batch.drop_constraint("fk_letter_contract_id", type_="foreignkey")
        batch.drop_column("contract_id")
        batch.create_foreign_key("fk_letter_customer_id", "customer", ["customer_id"], ["id"])
        batch.create_index("ix_letter_customer_id", ["customer_id"])
    if not _on_file():
        op.execute("ALTER TABLE letter ENABLE TRIGGER permanent")


def _ledger() -> None:
    _table(
        "ledger_entry",
        "id",
        *_required(sa.Text(), "entry_type", "basis", "detail", "number", "reason", "seller", "code_key", "who"),
        *_required(sa.Integer(), "point_id", "customer_id", "source_id", "root_id"),
        *_required(sa.BigInteger(), "start", "end", "difference", "at"),
        *_required(sa.Date(), "day"),
        *_required(sa.Boolean(), "for_billing"),
        *(sa.Column(name, sa.Integer()) for name in ("letter_id", "reverses_id", "batch_id")),
        references={"point_id": "point", "customer_id": "customer", "letter_id": "letter"},
    )
    _table(
        "handed_entry",
        "entry_id",
        *_required(sa.Integer(), "handover_id"),
        *_required(sa.Text(), "code"),
        references={"entry_id": "ledger_entry", "handover_id": "handover"},
    )
    _table(
        "number_mark",
        "id",
        *_required(sa.Text(), "event", "who"),
        *_required(sa.Integer(), "year", "serial"),
        *_required(sa.BigInteger(), "at"),
    )
    op.execute(
        """INSERT INTO ledger_entry (id, entry_type, point_id, customer_id, basis, start, "end", detail, source_id,
            difference, day, number, reason, seller, code_key, for_billing, letter_id, root_id, who, at)
        SELECT g.id, 'letter', g.point_id, c.customer_id, g.basis, g.start, g."end", g.detail, g.source_id,
            g.difference, l.day, l.number, '', g.seller, g.code_key, true, g.letter_id, g.root_id, l.who, l.at
        FROM letter_grant g JOIN letter l ON l.id = g.letter_id JOIN contract c ON c.id = g.contract_id"""
    )
    op.execute(
        "INSERT INTO handed_entry (entry_id, handover_id, code) SELECT grant_id, handover_id, code FROM handed_grant"
    )
    op.drop_table("handed_grant")
    op.drop_table("letter_grant")


def _manual_entries() -> None:
    """An entry for an excess remembers the outages that lay under it."""
    _add_filled("manual_entry", "sources", sa.Text(), "''")
    connection = op.get_bind()
    query = """SELECT m.id, s.outage_id FROM manual_entry m JOIN stage_point p ON p.point_id = m.point_id
        JOIN stage s ON s.id = p.stage_id
        WHERE m.basis LIKE '%planned' AND s.counts AND s.start < m."end" AND (s."end" IS NULL OR s."end" > m.start)
        ORDER BY m.id, s.start"""
    for entry_id, rows in groupby(connection.execute(sa.text(query)).all(), lambda row: row.id):
        values = {"id": entry_id, "sources": ",".join(dict.fromkeys(str(row.outage_id) for row in rows))}
        connection.execute(sa.text("UPDATE manual_entry SET sources = :sources WHERE id = :id"), values)
    _require("manual_entry", "sources")


def _dated_facts() -> None:
    _table(
        "former_place",
        "id",
        *_required(sa.Integer(), "point_id"),
        *_required(sa.Date(), "last_day"),
        *_required(sa.Text(), "line", "station", "circuit", "place", "feed_group"),
        sa.Column("batch_id", sa.Integer()),
        references={"point_id": "point"},
    )
    with op.batch_alter_table("setting") as batch:
        batch.drop_constraint("uq_setting_key", type_="unique")
        batch.add_column(sa.Column("first_day", sa.Date()))
    with op.batch_alter_table("outage") as batch:
        batch.drop_constraint("uq_outage_number", type_="unique")
        batch.create_index("ix_outage_number", ["number"])
    _add_filled("claim", "reference", sa.Text(), "''")
    _require("claim", "reference")


def _triggers() -> None:
    if _on_file():
        for name in ("letter", *PERMANENT):
            for action in ("update", "delete"):
                op.execute(
                    f"CREATE TRIGGER {name}_no_{action} BEFORE {action} ON {name} "
                    "BEGIN SELECT RAISE(ABORT, 'this record is permanent'); END"
                )
        return
    op.execute(WITH_ITS_LETTER)
    for name in PERMANENT:
        op.execute(f"CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON {name} EXECUTE FUNCTION refuse_change()")
    for name in SIGNED:
        op.execute(f"CREATE TRIGGER signed BEFORE INSERT ON {name} FOR EACH ROW EXECUTE FUNCTION sign_record()")


def upgrade() -> None:
    _customers()
    _letters()
    _ledger()
    _manual_entries()
    _dated_facts()
    _triggers()
