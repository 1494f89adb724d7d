"""Make the history, letters, hand-overs and closings permanent."""

from alembic import op

revision = "0002"
down_revision = "0001"

PERMANENT = ("history", "letter", "letter_grant", "handover", "handed_grant", "closing", "replaced_block")
SIGNED = ("history", "letter", "handover", "closing", "batch")

# The tables' owner is trusted with `who` and `at`, so that a restored or moved register keeps them.
SERVER_FUNCTIONS = """
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE insufficient_privilege USING MESSAGE = 'this record is permanent';
END $$;

CREATE FUNCTION sign_record() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT pg_has_role(session_user, (SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'MEMBER') THEN
        NEW.who = session_user;
        NEW.at = (extract(epoch FROM clock_timestamp()) * 1000)::bigint;
    END IF;
    RETURN NEW;
END $$;

CREATE FUNCTION only_with_letter() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM public.letter WHERE id = NEW.letter_id AND xmin = pg_current_xact_id()::xid) THEN
        RAISE insufficient_privilege USING MESSAGE = 'an issued letter is permanent';
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER with_letter BEFORE INSERT ON letter_grant FOR EACH ROW EXECUTE FUNCTION only_with_letter()
"""


def upgrade() -> None:
    if op.get_bind().dialect.name == "sqlite":
        for name in PERMANENT:
            for action in ("update", "delete"):
                op.execute(
                    f"CREATE TRIGGER {name}_no_{action} BEFORE {action} ON {name} "
                    "BEGIN SELECT RAISE(ABORT, 'this record is permanent'); END"
                )
        return
    op.execute(SERVER_FUNCTIONS)
    for name in PERMANENT:
        op.execute(f"CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON {name} EXECUTE FUNCTION refuse_change()")
    for name in SIGNED:
        op.execute(f"CREATE TRIGGER signed BEFORE INSERT ON {name} FOR EACH ROW EXECUTE FUNCTION sign_record()")
