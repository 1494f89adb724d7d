"""Follows the recipes of docs/architecture.md in a copy of `models`, and runs `with_new_fields.py` on that copy."""

import re
import shutil
import subprocess
import sys
from typing import Annotated, NamedTuple

import pytest

from models.rules.declaring import DECLARED, Is, attributes_of
from models.store import schema, tables
from tests.services.helpers import ROOT

NEW_FIELDS = {
    "Contract": 'proxy: Annotated[str, Is.PERSONAL, Is.IDENTIFYING, Asked("Pełnomocnik", N_("Proxy"))] = ""',
    "Point": 'power_kw: Annotated[Decimal | None, Asked("Moc [kW]", N_("Connected power"))] = None',
    "Claim": 'born: Annotated[date | None, Is.ERASED, Asked("Data urodzenia", N_("Born"))] = None',
}
NEW_RECORD = """
@Stored("visit", Holds.IMPORTS, edited_by=CARE)
@dataclass(frozen=True, slots=True)
class Visit:
    point_id: PointId
    day: Annotated[date, Is.RECORD_DAY, Is.PAST, _DAY]
    note: Annotated[FreeText, _NOTE] = ""
    id: Id = 0

"""
MIGRATION = f"""
import sqlalchemy as sa
from alembic import op

revision = "9999"
down_revision = "{schema.VERSIONS[-1]}"


def upgrade():
    op.add_column("contract", sa.Column("proxy", sa.Text(), nullable=False, server_default=""))
    op.add_column("point", sa.Column("power_kw", sa.BigInteger()))
    op.add_column("claim", sa.Column("born", sa.Date()))
    op.create_table(
        "visit",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("point_id", sa.Integer(), sa.ForeignKey("point.id"), nullable=False, index=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("batch_id", sa.Integer()),
    )
"""


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text("utf-8"), count=1, flags=re.DOTALL)
    assert count
    path.write_text(text, "utf-8")


@pytest.mark.heavy
@pytest.mark.parametrize("database", ["sqlite", "postgres"])
def test_the_recipes_for_a_field_and_a_table_are_all_that_it_takes(tmp_path, database):
    models = shutil.copytree(ROOT / "models", tmp_path / "models")
    (models / "store/migrations/versions/v9999_new.py").write_text(MIGRATION, "utf-8")
    for record, line in NEW_FIELDS.items():
        edit(models / "rules/records.py", rf"(\nclass {record}\b.*?\n)(\n    @property|\n\n)", rf"\1    {line}\n\2")
    edit(models / "rules/records.py", r"(?=\nPOINT_RECORDS)", NEW_RECORD)
    edit(models / "store/tables.py", r"\Z", "Visit = model(records.Visit)\n")
    edit(
        models / "inputs/datasets/facts.py",
        r"\Z",
        'VISITS = _dataset(records.Visit, "visits", N_("Visits"), "point_id", "day")\n',
    )
    edit(models / "inputs/datasets/__init__.py", r"(?=    ledger.GRANTS)", "    facts.VISITS,\n")
    program = "import sys; sys.path.insert(0, sys.argv[1]); import models, pytest; sys.exit(pytest.main(sys.argv[2:]))"
    marked = "postgres" if database == "postgres" else "not postgres"
    words = [tmp_path, "tests/desktop/with_new_fields.py", "-q", "-m", marked, "--basetemp", tmp_path / "inner"]
    done = subprocess.run([sys.executable, "-c", program, *words], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    if " passed" not in done.stdout:
        pytest.skip(done.stdout)


def test_every_declared_record_has_its_table():
    assert {stored.name for stored in DECLARED.values()} <= set(tables.METADATA.tables)


def test_a_mark_that_means_nothing_is_refused():
    class Mistaken(NamedTuple):
        pesel: Annotated[str, Is.INDEXED, "personal"]

    with pytest.raises(TypeError, match="pesel"):
        attributes_of(Mistaken)
