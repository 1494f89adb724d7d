"""The history tells where facts changed, so the triggers that noted it go, with their tables and a stage's flag."""

from alembic import op

revision = "0010"
down_revision = "0009"

WATCHED = (
    *("point", "former_place", "contract", "stage_point", "stage", "handed_entry", "reading_block", "claim"),
    *("request", "breach", "voltage_day", "quality_amount", "manual_entry", "ledger_entry"),
)
EVENTS = ("insert_new", "delete_old", "update_old", "update_new")


def upgrade() -> None:
    for table in WATCHED:
        if op.get_bind().dialect.name == "sqlite":
            for event in EVENTS:
                op.execute(f"DROP TRIGGER IF EXISTS {table}_{event}")
        else:
            op.execute(f"DROP FUNCTION note_{table}() CASCADE")
    op.drop_table("changed_point")
    op.drop_table("changed_supply")
    op.drop_column("stage", "unannounced")
