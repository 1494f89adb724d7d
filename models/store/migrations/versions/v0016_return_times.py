"""When the hub returned a record, so that accounting books the return on its own day."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column("hub_record", sa.Column("returned_at", sa.BigInteger()))
    op.execute(
        "UPDATE hub_record SET returned_at = (SELECT handover.at FROM handover WHERE handover.id = handover_id) "
        "WHERE returned"
    )
